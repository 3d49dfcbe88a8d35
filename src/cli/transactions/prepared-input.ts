import { inputError, WorkbenchError } from '../../core/base/errors';
import { readInput } from '../../core/base/files';
import { MAX_PREPARED_BYTES, readPrepared, type PreparedDocument } from '../../workflows/commands';
import { inspectPrepared, type Inspection } from '../../workflows/transactions';
import { withNetworkIfAny } from '../shared/open-network';
import type { GlobalOptions, OptionsOf } from '../shared/program';
import type * as commands from './commands';

export async function readPreparedFile(
  file: string,
  options: OptionsOf<typeof commands.inspect>,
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

/**
 * A simulator that runs is asked for its clock, which may have been moved either way. Any other
 * network is asked only about a warning, which may rest on this machine's clock.
 */
export async function inspectNow(
  document: PreparedDocument,
  options: GlobalOptions,
): Promise<Inspection> {
  const offline = inspectPrepared(document);
  const warns = offline.warnings.length > 0;
  return withNetworkIfAny(options, async (network) => {
    if (!network || network.lacks(warns ? 'setTime' : 'holdSynchronizer')) return offline;
    const { inspectOn } = await import('../../workflows/transactions');
    return inspectOn(network, document);
  }).catch((error: unknown) => {
    if (warns || !(error instanceof WorkbenchError)) throw error;
    return offline;
  });
}
