import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import type { LogRequest } from '../kinds/common/kind';
import { unlessMissing } from '../records/store';

const POLL_MS = 200;
const CHUNK_BYTES = 256 * 1024;
const MAX_LINE_LENGTH = 1024 * 1024;

/** Turns chunks, which may end inside a line or a character, into whole lines. */
export class LineSplitter {
  private readonly decoder = new TextDecoder();
  private rest = '';

  push(chunk: Uint8Array): string[] {
    const lines = (this.rest + this.decoder.decode(chunk, { stream: true })).split('\n');
    this.rest = (lines.pop() ?? '').slice(0, MAX_LINE_LENGTH);
    return lines.map((line) => line.replace(/\r$/, ''));
  }

  end(): string[] {
    const last = this.rest + this.decoder.decode();
    this.rest = '';
    return last ? [last] : [];
  }
}

/** The lines of a log file. It is followed across rotation, and may not exist yet. */
export async function* fileLines(path: string, request: LogRequest = {}): AsyncGenerator<string> {
  const splitter = new LineSplitter();
  const buffer = new Uint8Array(CHUNK_BYTES);
  let position = 0;
  let inode: number | undefined;
  while (!request.signal?.aborted) {
    const file = await open(path).catch(unlessMissing);
    if (file) {
      try {
        const { size, ino } = await file.stat();
        if (size < position || ino !== inode) position = 0;
        inode = ino;
        while (position < size && !request.signal?.aborted) {
          const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, position);
          if (bytesRead === 0) break;
          position += bytesRead;
          yield* splitter.push(buffer.subarray(0, bytesRead));
        }
      } finally {
        await file.close();
      }
    }
    if (!request.follow) break;
    await sleep(POLL_MS, undefined, { signal: request.signal }).catch(() => {});
  }
  yield* splitter.end();
}

export async function* gzippedLines(path: string): AsyncGenerator<string> {
  const splitter = new LineSplitter();
  const chunks = pipeline(createReadStream(path), createGunzip(), () => {});
  try {
    for await (const chunk of chunks as AsyncIterable<Uint8Array>) yield* splitter.push(chunk);
  } catch {
    // It is being written or deleted just now; the lines so far are whole.
  }
}
