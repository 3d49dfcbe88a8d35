import { WorkbenchError } from './errors';

/** Comes before validation: a newer format may break any rule of this one. */
export function refuseNewerFormat(value: unknown, known: number, what: string): void {
  const format = (value as { format?: unknown } | null)?.format;
  if (typeof format !== 'number' || format <= known) return;
  throw new WorkbenchError(`${what} has format ${format}; this version reads up to ${known}.`, {
    kind: 'input',
    code: 'NEWER_FORMAT',
    wayOut: 'Update Canton Workbench.',
  });
}
