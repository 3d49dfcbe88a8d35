import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { concatBytes } from './bytes';
import { fileFault, inputError, messageOf, systemCode, WorkbenchError } from './errors';
import { looksSecret } from './secrets';
import { decodeText } from './decode-text';
import { parseJson } from './json';

export const MIB = 1024 * 1024;

function unusable(path: string, verb: 'read' | 'written', error: unknown): WorkbenchError {
  const { cause, wayOut } = fileFault(error) ?? {
    cause: `cannot be ${verb} (${systemCode(error) ?? messageOf(error)})`,
    wayOut: 'Name another file.',
  };
  return inputError(`${path} ${cause}.`, wayOut, error);
}

function checkSize(path: string, size: number, maxBytes: number): void {
  if (size <= maxBytes) return;
  const limit = maxBytes < MIB ? `${maxBytes / 1024} KiB` : `${maxBytes / MIB} MiB`;
  throw inputError(
    `${path} is larger than the limit of ${limit}.`,
    'Check that it is the right file.',
  );
}

/** Reads a file that the user named (`-` is standard input), and stops at the limit. */
export async function readInput(path: string, maxBytes = 32 * MIB): Promise<Uint8Array> {
  try {
    const known = path === '-' ? undefined : await stat(path);
    // A pipe or a device does not know its size.
    if (known?.isFile() && known.size > 0) {
      checkSize(path, known.size, maxBytes);
      const { buffer, byteOffset, length } = await readFile(path);
      return new Uint8Array(buffer, byteOffset, length);
    }
    const chunks: Uint8Array[] = [];
    let size = 0;
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: MIB });
    for await (const chunk of stream as AsyncIterable<Uint8Array>) {
      checkSize(path, (size += chunk.length), maxBytes);
      chunks.push(chunk);
    }
    return concatBytes(chunks);
  } catch (error) {
    if (error instanceof WorkbenchError) throw error;
    if (looksSecret(path)) {
      throw inputError(
        'No file has the name given, which looks like a key or a token itself.',
        'Save it in a file and name that, or give - and pipe it in.',
      );
    }
    throw unusable(path, 'read', error);
  }
}

export async function readTextInput(path: string, maxBytes?: number): Promise<string> {
  return decodeText(await readInput(path, maxBytes), path);
}

export async function readJsonInput(path: string, maxBytes?: number): Promise<unknown> {
  return parseJson(await readTextInput(path, maxBytes), path);
}

/** After a crash the file holds its old content or the new one, never a part. */
export async function writeFileAtomically(
  path: string,
  content: string | Uint8Array,
  mode = 0o644,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    const file = await open(draft, 'wx', mode);
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

/** Writes a file that the user named: atomically, through a link, or into a pipe or a device. */
export async function writeOutput(
  path: string,
  content: string | Uint8Array,
  mode?: number,
): Promise<void> {
  if (path === '-') throw inputError('- cannot be written to.', 'Name a file.');
  try {
    const existing = await stat(path).catch(() => undefined);
    // Renaming a draft into place would replace the link, the pipe or the device itself.
    if (existing && !existing.isFile()) await writeFile(path, content);
    else await writeFileAtomically(existing ? await realpath(path) : path, content, mode);
  } catch (error) {
    throw unusable(path, 'written', error);
  }
}
