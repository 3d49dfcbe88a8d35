import { inputError } from '../core/errors';
import { readInput } from '../core/files';
import {
  MAX_PREPARED_BYTES,
  readPrepared,
  type PreparedDocument,
} from '../core/workflows/prepared/document';
import { inspectPrepared } from '../core/workflows/prepared/inspect';
import type { Invocation, Outcome } from './action';
import { inspectionText } from './inspection-text';

export interface SchemeOption {
  scheme?: string;
}

export async function readPreparedFile(
  file: string,
  options: SchemeOption,
): Promise<PreparedDocument> {
  const document = readPrepared(
    await readInput(file, MAX_PREPARED_BYTES),
    file === '-' ? undefined : file,
  );
  if (options.scheme === undefined) return document;
  const scheme = Number(options.scheme);
  if ((document.scheme ?? scheme) === scheme) return { ...document, scheme };
  throw inputError(`${file} states another hashing scheme than V${scheme}.`, 'Leave out --scheme.');
}

/** Apart from the other `tx` commands, so that it starts without the gRPC client. */
export async function inspect(
  { options }: Invocation<SchemeOption>,
  file: string,
): Promise<Outcome> {
  const inspection = inspectPrepared(await readPreparedFile(file, options));
  return { json: inspection, text: inspectionText(inspection), ok: inspection.signable };
}
