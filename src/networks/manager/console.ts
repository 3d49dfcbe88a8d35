import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import type { ManagedNetwork } from './managed-network';
import { KIND_LABELS } from '../records/names';

export async function requireConsole(network: ManagedNetwork): Promise<void> {
  const { name, kind } = network.spec;
  if (!network.kind.console) {
    throw new WorkbenchError(`${name} (${KIND_LABELS[kind]}) has no Canton console.`, {
      code: 'NOT_SUPPORTED',
      wayOut: 'The kinds docker and local have one.',
    });
  }
  if (await network.isRunning()) return;
  throw new WorkbenchError(`The network ${name} is not running.`, {
    code: 'NOT_RUNNING',
    wayOut: `Start it with \`up ${name}\`.`,
  });
}

/** Opens a console on this process's terminal, or runs a script in one. Returns its exit code. */
export async function runConsole(
  network: ManagedNetwork,
  script: string | undefined,
  task: Task,
): Promise<number> {
  await requireConsole(network);
  return network.kind.console!(network, script, task);
}
