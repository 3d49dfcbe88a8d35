// The annotations and resource versions that users and parties both have.
import type { FieldMask } from '@bufbuild/protobuf/wkt';
import type { ObjectMeta } from '#proto/ledger-admin';
import { invalidArgument, type LedgerError } from '../base/errors';

const MAX_ANNOTATION_BYTES = 256 * 1024;
const KEY = /^(?:[a-z0-9](?:[a-z0-9.-]{0,251}[a-z0-9])?\/)?[a-z0-9](?:[\w.-]{0,61}[a-z0-9])?$/i;

/** An empty value removes its key. */
export function mergeAnnotations(
  old: Record<string, string>,
  given: ObjectMeta | undefined,
): Record<string, string> {
  const entries = Object.entries({ ...old, ...given?.annotations }).filter(
    ([, value]) => value !== '',
  );
  const stray = entries.find(([key]) => !KEY.test(key));
  if (stray) throw invalidArgument(`Key '${stray[0]}' has invalid syntax`);
  if (Buffer.byteLength(entries.flat().join('')) > MAX_ANNOTATION_BYTES) {
    throw invalidArgument(
      `The annotations are larger than the limit of ${MAX_ANNOTATION_BYTES} bytes`,
    );
  }
  return Object.fromEntries(entries);
}

/** Whether an update mask names a field, itself or through its parent. */
export function readMask(
  mask: FieldMask,
  known: string[],
  refuse: (reason: string) => LedgerError,
): (field: string) => boolean {
  if (mask.paths.length === 0) throw refuse('The update mask contains no entries');
  const covers = (path: string, field: string): boolean =>
    field === path || field.startsWith(`${path}.`);
  const stray = mask.paths.find((path) => !known.some((field) => covers(path, field)));
  if (stray !== undefined) throw refuse(`The update path: '${stray}' points to an unknown field.`);
  return (field) => mask.paths.some((path) => covers(path, field));
}
