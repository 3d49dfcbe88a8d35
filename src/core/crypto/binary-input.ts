import { tryBase64, tryHex, utf8 } from '../base/bytes';
import { tryDecodeText } from '../base/decode-text';

/** The input as text, unless it holds control characters and so is binary. */
export function textOf(input: Uint8Array | string): string | undefined {
  const text = tryDecodeText(typeof input === 'string' ? utf8(input) : input);
  if (typeof input !== 'string' && /[^\P{Cc}\t\n]/u.test(text ?? '')) return undefined;
  // Text copied from a tutorial may bring its code fence.
  return text?.trim().replace(/^```\w*\n(.*)```$/s, '$1');
}

/** Hex or base64, bare or in the quotes that `jq` without `-r` leaves. */
export function tryEncodedBytes(text: string): { bytes: Uint8Array; form: string } | undefined {
  const bare = text.trim().replace(/^(["'])(.*)\1$/s, '$2');
  const hex = tryHex(bare);
  if (hex) return { bytes: hex, form: 'hex' };
  const base64 = tryBase64(bare);
  return base64 && { bytes: base64, form: 'base64' };
}

/** The bytes that a file or pasted text stands for: hex, base64, or the bytes themselves. */
export function bytesOf(input: Uint8Array | string): Uint8Array | undefined {
  const text = textOf(input);
  const encoded = text === undefined ? undefined : tryEncodedBytes(text);
  return encoded?.bytes ?? (typeof input === 'string' ? undefined : input);
}
