import type { Action } from '../shared/action';
import { errorText } from '../shared/output';
import type * as commands from './commands';
import { inspectNow, readPreparedFile } from './prepared-input';
import { inspectionText } from './text';

/** Apart from the other `tx` commands, so that it starts without the gRPC client. */
export const inspect: Action<typeof commands.inspect> = async ({ options, signal }, file) => {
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
};
