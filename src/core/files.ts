import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { concatBytes } from './bytes';
import { inputError, messageOf, systemCode, WorkbenchError } from './errors';
import { decodeText, parseJson } from './text';

export const MIB = 1024 * 1024;

const UNREADABLE: Record<string, [cause: string, wayOut: string]> = {
  ENOENT: ['does not exist', 'Check the path.'],
  EISDIR: ['is a folder', 'Name a file inside it.'],
  EACCES: ['may not be read by this user', 'Check its permissions.'],
};

/** Reads a file that the user named (`-` is standard input), and stops at the limit. */
export async function readInput(path: string, maxBytes = 32 * MIB): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    const stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: MIB });
    for await (const chunk of stream as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > maxBytes) {
        const limit = maxBytes < MIB ? `${maxBytes / 1024} KiB` : `${maxBytes / MIB} MiB`;
        throw inputError(
          `${path} is larger than the limit of ${limit}.`,
          'Check that it is the right file.',
        );
      }
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof WorkbenchError) throw error;
    const [cause, wayOut] = UNREADABLE[systemCode(error) ?? ''] ?? [
      `cannot be read: ${messageOf(error)}`,
      'Check the path.',
    ];
    throw inputError(`${path} ${cause}.`, wayOut, error);
  }
  return concatBytes(chunks);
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

/** Writes a file that the user named, atomically. */
export async function writeOutput(
  path: string,
  content: string | Uint8Array,
  mode?: number,
): Promise<void> {
  try {
    await writeFileAtomically(path, content, mode);
  } catch (error) {
    const cause = systemCode(error) ?? messageOf(error);
    throw inputError(`${path} cannot be written (${cause}).`, 'Name another file.', error);
  }
}
