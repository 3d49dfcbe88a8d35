export interface PemBlock {
  label: string;
  /** Base64, after the headers of an encrypted key of the older kind. */
  body: string;
}

export function pemBlocks(text: string): PemBlock[] {
  // Environment files and JSON strings hold a PEM's line breaks as `\n`.
  const lines = text.replace(/(\\r)?\\n/g, '\n');
  const blocks = lines.matchAll(/-----BEGIN ([A-Z0-9 ]+)-----((?:[^-]|-(?!-))*)-----END \1-----/g);
  return [...blocks].map(([, label, body]) => ({ label, body }));
}
