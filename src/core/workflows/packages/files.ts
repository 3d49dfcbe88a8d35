import type { Participant } from '../../client';
import { DAR_LIMITS, openDar } from '../../daml/dar/read-dar';
import { readInput } from '../../files';
import { uploadDar, type Upload, type UploadOptions } from './upload';

export const readDarBytes = (path: string): Promise<Uint8Array> =>
  readInput(path, DAR_LIMITS.fileBytes);

/** Reads all of them before it sends any, and then uploads dependencies first. */
export async function uploadDarFiles(
  to: readonly Participant[],
  paths: readonly string[],
  options: UploadOptions = {},
): Promise<(Upload & { file: string })[]> {
  const files = [];
  for (const file of new Set(paths)) {
    const bytes = await readDarBytes(file);
    files.push({ file, bytes, packageCount: openDar(bytes, file).archives.size });
  }
  // A DAR holds all that it depends on, so it has more packages than any of its dependencies.
  files.sort((a, b) => a.packageCount - b.packageCount);
  const uploads = [];
  for (const [at, { file, bytes }] of files.entries()) {
    const progress = (message: string, fraction = 0): void =>
      options.progress?.(message, (at + fraction) / files.length);
    uploads.push({
      file,
      ...(await uploadDar(to, bytes, { ...options, fileName: file, progress })),
    });
  }
  return uploads;
}
