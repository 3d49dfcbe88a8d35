import { crc32, inflateRawSync } from 'node:zlib';
import { fromRandomAccessReader, RandomAccessReader, type Entry, type ZipFile } from 'yauzl';

const STORED = 0;

/** Answers at once, which makes the zip library synchronous. */
class MemoryReader extends RandomAccessReader {
  constructor(private readonly bytes: Uint8Array) {
    super();
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    const part = this.bytes.subarray(position, position + length);
    target.set(part, offset);
    done(null, part.length);
  }
}

function now<T>(call: (done: (error: Error | null, value: T) => void) => void): T {
  let outcome: [Error | null, T] | undefined;
  call((error, value) => (outcome = [error, value]));
  if (!outcome || outcome[0]) throw outcome?.[0] ?? new Error('unexpected end of file');
  return outcome[1];
}

export interface ZipEntry {
  name: string;
  /** As declared; `read` never inflates more. */
  size: number;
  read(): Uint8Array;
}

export class Zip {
  private readonly file: ZipFile;

  constructor(private readonly bytes: Uint8Array) {
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    this.file = now((done) =>
      fromRandomAccessReader(new MemoryReader(bytes), bytes.length, options, done),
    );
  }

  get entryCount(): number {
    return this.file.entryCount;
  }

  /** May be called once. */
  entries(): ZipEntry[] {
    return Array.from({ length: this.entryCount }, () => {
      const entry = now<Entry>((done) => {
        this.file.removeAllListeners();
        this.file.on('error', done).on('entry', (found: Entry) => done(null, found));
        this.file.readEntry();
      });
      // Compilers write UTF-8 names without always saying so.
      const name = String(entry.fileName).replaceAll('\\', '/');
      return { name, size: entry.uncompressedSize, read: () => this.contentOf(entry, name) };
    });
  }

  private contentOf(entry: Entry, name: string): Uint8Array {
    const { fileDataStart } = now<{ fileDataStart: number }>((done) =>
      this.file.readLocalFileHeader(entry, { minimal: true }, done),
    );
    const packed = this.bytes.subarray(fileDataStart, fileDataStart + entry.compressedSize);
    const size = entry.uncompressedSize;
    const content =
      entry.compressionMethod === STORED
        ? Uint8Array.from(packed)
        : inflateRawSync(packed, { maxOutputLength: size + 1, chunkSize: size + 64 });
    if (content.length !== size || crc32(content) !== entry.crc32) {
      throw new Error(`the checksum of ${name.split('/').at(-1)} is wrong`);
    }
    return content;
  }
}
