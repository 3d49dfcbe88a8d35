// A DAR's manifest is a JAR's: `Name: value`, folded at 72 bytes onto lines that open with a space.

export const MANIFEST_PATH = 'META-INF/MANIFEST.MF';

const FOLD_AT = 71;
/** Java reads a line into a buffer of this size, its ending included. */
const JAVA_LINE_LIMIT = 512;

export interface Manifest {
  /** By lower-case name. */
  attributes: Map<string, string>;
  /** Canton fails on such a manifest with no explanation. */
  hasOverlongLines: boolean;
}

export function readManifest(bytes: Uint8Array): Manifest {
  // A fold may split a character, so the bytes are unfolded before they are read as UTF-8.
  const raw = Buffer.from(bytes).toString('latin1').replace(/\r\n?/g, '\n');
  const unfolded = Buffer.from(raw.replaceAll('\n ', ''), 'latin1').toString();
  const attributes = new Map<string, string>();
  for (const line of unfolded.replace(/^\uFEFF/, '').split('\n')) {
    if (line === '') break;
    const colon = line.indexOf(':');
    if (colon > 0) attributes.set(line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim());
  }
  const hasOverlongLines = raw.split('\n').some((line) => line.length >= JAVA_LINE_LIMIT);
  return { attributes, hasOverlongLines };
}

export function writeManifest(attributes: Record<string, string>): Uint8Array {
  const fold = new RegExp(`.{1,${FOLD_AT - 1}}`, 'gs');
  const lines = Object.entries(attributes).map(([name, value]) =>
    (Buffer.from(`${name}: ${value}`).toString('latin1').match(fold) ?? []).join('\n '),
  );
  return Buffer.from(`${lines.join('\n')}\n`, 'latin1');
}
