import { inputError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import { MAX_PREPARED_BYTES, readPrepared, type PreparedDocument } from '../../workflows/commands';
import { inspectPrepared, type Inspection } from '../../workflows/transactions';
import type { GlobalOptions, Invocation, Outcome } from '../shared/action';
import { withNetworkIfAny } from '../shared/open-network';
import { inspectionText } from './text';
import { errorText } from '../shared/output';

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

/** A warning may rest on this machine's clock. Only then is a simulator that runs asked for its own. */
export async function inspectNow(
  document: PreparedDocument,
  options: GlobalOptions,
): Promise<Inspection> {
  const offline = inspectPrepared(document);
  if (offline.warnings.length === 0) return offline;
  const { inspectOn } = await import('../../workflows/transactions');
  return withNetworkIfAny(options, async (network) =>
    network && !network.lacks('setTime') ? inspectOn(network, document) : offline,
  );
}

/** Apart from the other `tx` commands, so that it starts without the gRPC client. */
export async function inspect(
  { options, signal }: Invocation<SchemeOption & { dar?: string[] }>,
  file: string,
): Promise<Outcome> {
  const document = await readPreparedFile(file, options);
  const inspection = await inspectNow(document, options);
  const text = inspectionText(inspection);
  if (!options.dar) return { json: inspection, text, ok: inspection.signable };

  const { readDars, reexecutePrepared } = await import('../../workflows/replay');
  const reexecution = await reexecutePrepared(document.transaction, await readDars(options.dar), {
    signal,
  });
  const { explanation: message, failure, verdict } = reexecution;
  return {
    json: { ...inspection, reexecution },
    text: `${text}\n\n${errorText({ message, damlStack: failure?.damlStack })}`,
    ok: inspection.signable && verdict === 'same',
  };
}
