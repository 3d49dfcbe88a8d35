// A large download that goes on where it broke off.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { messageOf, systemCode, WorkbenchError } from '../../../core/base/errors';
import { MIB } from '../../../core/base/files';
import type { Task } from '../../../core/base/task';
import { unlessMissing } from '../../records/store';

/** Tries in a row that bring the file no further. */
const MAX_IDLE_TRIES = 3;

const tagFile = (file: string): string => `${file}.etag`;

const sizeOf = async (file: string): Promise<number> =>
  (await stat(file).catch(unlessMissing))?.size ?? 0;

export async function discardDownload(file: string): Promise<void> {
  await rm(file, { force: true });
  await rm(tagFile(file), { force: true });
}

async function fetchRest(url: string, file: string, what: string, task: Task): Promise<void> {
  const have = await sizeOf(file);
  const tag = await readFile(tagFile(file), 'utf8').catch(unlessMissing);
  // With If-Range, a file that has changed since comes whole.
  const range: Record<string, string> =
    have > 0 ? { range: `bytes=${have}-`, ...(tag && { 'if-range': tag }) } : {};
  const headers = { 'accept-encoding': 'identity', ...range };
  const response = await fetch(url, { headers, signal: task.signal });
  const { status, body } = response;
  const contentRange = response.headers.get('content-range') ?? '';
  const resumes = status === 206 && contentRange.startsWith(`bytes ${have}-`);
  if (!body || !(resumes || status === 200)) {
    await body?.cancel();
    if (status === 416 && contentRange === `bytes */${have}`) return;
    if (status === 416 || status === 206) await discardDownload(file);
    if (status !== 404) throw new Error(`HTTP ${status}`);
    throw new WorkbenchError(`There is no ${what} at ${url}.`, {
      code: 'NO_SUCH_RELEASE',
      wayOut: 'Check the version.',
    });
  }
  let done = resumes ? have : 0;
  const length = Number(response.headers.get('content-length'));
  const total = length ? done + length : undefined;
  const output = await open(file, resumes ? 'a' : 'w');
  try {
    if (!resumes) await writeFile(tagFile(file), response.headers.get('etag') ?? '');
    let toldStep = -1;
    for await (const chunk of body as AsyncIterable<Uint8Array>) {
      await output.writeFile(chunk);
      done += chunk.length;
      const step = Math.floor(total ? (50 * done) / total : done / (16 * MIB));
      if (step === toldStep) continue;
      toldStep = step;
      const of = total ? ` of ${Math.round(total / MIB)}` : '';
      task.progress?.(
        `Downloading ${what}: ${Math.round(done / MIB)}${of} MiB`,
        total && done / total,
      );
    }
  } finally {
    await output.close();
  }
}

/** Returns the file's SHA-256. What has come so far is kept after a failure or a cancellation. */
export async function download(
  url: string,
  file: string,
  what: string,
  task: Task,
): Promise<string> {
  for (let idleTries = 0, furthest = await sizeOf(file); ;) {
    try {
      await fetchRest(url, file, what, task);
      break;
    } catch (error) {
      task.signal?.throwIfAborted();
      if (error instanceof WorkbenchError) throw error;
      const size = await sizeOf(file);
      idleTries = size > furthest ? 0 : idleTries + 1;
      furthest = Math.max(size, furthest);
      if (idleTries < MAX_IDLE_TRIES) continue;
      const check =
        systemCode(error) === 'ENOSPC' ? 'Free some disk space' : 'Check the connection';
      throw new WorkbenchError(
        `The download of ${what} broke off: ${messageOf((error as Error).cause ?? error)}.`,
        {
          code: 'DOWNLOAD_FAILED',
          wayOut: `${check} and start again: it goes on from where it is.`,
        },
      );
    }
  }
  task.progress?.(`Checking ${what}`);
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash, { signal: task.signal });
  return (hash.read() as Buffer).toString('hex');
}
