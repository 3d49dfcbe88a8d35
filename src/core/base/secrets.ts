// People paste a key or a token where a file's name belongs, and errors quote what they were given.
const TOKEN = /eyJ[\w-]{8,}\.[\w-]+\.[\w-]*/;
const PEM_KEY = /-----BEGIN [A-Z ]*PRIVATE KEY-----[^]*?(?:-----END [A-Z ]*-----|$)/;
const EVIDENT = new RegExp(`${TOKEN.source}|${PEM_KEY.source}`, 'g');

/** Hex, padded base64, or the base64 of a DER key. Hashes and ids look the same. */
const RAW_KEY = /(?:^|[\\/])(?:0x)?[\da-f]{64,}$|^[\w+/-]{43,}={1,2}$|^M[CHI][\w+/-]{62,}$/i;

export const withoutSecrets = (text: string): string => text.replace(EVIDENT, '[hidden]');

/** Whether what should name a file or a variable seems to be a key or a token itself. */
export const looksSecret = (name: string): boolean =>
  name.search(EVIDENT) >= 0 || RAW_KEY.test(name);
