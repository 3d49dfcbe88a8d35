// The editor carries only JSON, so bigints and bytes travel as marked strings.
const MARK = '\u0000';
const CHUNK = 0x2000;

function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += CHUNK) {
    binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  }
  return btoa(binary);
}

function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export function encode(message: unknown): string {
  return JSON.stringify(message, function (this: Record<string, unknown>, key, value: unknown) {
    if (typeof value === 'string') return value[0] === MARK ? `${MARK}s${value}` : value;
    if (typeof value === 'bigint') return `${MARK}n${value}`;
    // A Buffer has been through its own toJSON by now.
    const original = this[key];
    return original instanceof Uint8Array ? `${MARK}b${toBase64(original)}` : value;
  });
}

export function decode<Message>(text: string): Message {
  return JSON.parse(text, (_key, value: unknown) => {
    if (typeof value !== 'string' || value[0] !== MARK) return value;
    const body = value.slice(2);
    return value[1] === 'n' ? BigInt(body) : value[1] === 'b' ? fromBase64(body) : body;
  }) as Message;
}
