import type { Participant } from '../../core/client';
import { DAR_LIMITS, openDar } from '../../daml/dar/read-dar';
import { WorkbenchError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import { listed } from '../../core/base/words';
import { uploadDar, type Upload, type UploadOptions } from './upload';

export const readDarBytes = (path: string): Promise<Uint8Array> =>
  readInput(path, DAR_LIMITS.fileBytes);

function fateOf(files: string[], stoppedAt: number, { dryRun }: UploadOptions): string {
  const [before, after] = [files.slice(0, stoppedAt), files.slice(stoppedAt + 1)];
  return [
    `It stopped at ${files[stoppedAt]}.`,
    ...(before.length > 0
      ? [`${dryRun ? 'Checked' : 'Uploaded'} before it: ${listed(before)}.`]
      : []),
    ...(after.length > 0 ? [`Not tried: ${listed(after)}.`] : []),
  ].join(' ');
}

/** Reads all of them before it sends any, and then uploads dependencies first. */
export async function uploadDarFiles(
  to: readonly Participant[],
  paths: readonly string[],
  options: UploadOptions & { onUploaded?(upload: Upload): void } = {},
): Promise<(Upload & { file: string })[]> {
  const files: { file: string; bytes: Uint8Array; packageCount: number }[] = [];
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
    const upload = await uploadDar(to, bytes, { ...options, fileName: file, progress }).catch(
      (error: unknown) => {
        const names = files.map((each) => each.file);
        if (names.length === 1 || !(error instanceof WorkbenchError)) throw error;
        const wayOut = [fateOf(names, at, options), error.wayOut].filter(Boolean).join('\n');
        throw Object.assign(error, { wayOut });
      },
    );
    options.onUploaded?.(upload);
    uploads.push({ file, ...upload });
  }
  return uploads;
}
