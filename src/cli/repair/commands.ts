import { InvalidArgumentError, type Command } from 'commander';
import type { ChangeRequest } from '../../workflows/repair';
import { action, group, offset, repeated } from '../shared/action';
import { CONTRACTS, REASSIGNMENT } from '../shared/arguments';
import { consentOptions } from '../shared/consent';
import { participantOption } from '../shared/open-network';
import type { RepairOptions } from './actions';

const actions = (): Promise<typeof import('./actions')> => import('./actions');

function counter(value: string): bigint {
  if (/^\d{1,18}$/.test(value)) return BigInt(value);
  throw new InvalidArgumentError('A sequencer counter is a whole number.');
}

const repairAction = <Args extends unknown[]>(
  requestOf: (options: RepairOptions, ...args: Args) => ChangeRequest,
): ReturnType<typeof action> =>
  action<RepairOptions, Args>(async (invocation, ...args) =>
    (await actions()).repair(invocation, requestOf(invocation.options, ...args)),
  );

export function registerRepairCommands(program: Command): void {
  const repair = group(program, 'repair', "change one participant's contracts by hand");
  const command = (name: string, description: string): Command =>
    participantOption(repair.command(name).description(description)).option(
      '--dry-run',
      'only show the effect',
    );
  const change = (name: string, description: string): Command =>
    consentOptions(command(name, description));

  command('export', "write active contracts to a file, in Canton's format")
    .argument('<file>', 'where to write them')
    .option('--party <party>', "only this party's; may be repeated", repeated)
    .option('--synchronizer <alias>', 'only those on this synchronizer')
    .option('--at <offset>', 'at this offset instead of the ledger end', offset)
    .option('--overwrite', 'replace the file if it exists')
    .action(
      action<RepairOptions, [string]>(async (invocation, file) =>
        (await actions()).exportTo(invocation, file),
      ),
    );
  change('import', 'add the contracts of an export')
    .argument('<file>', 'what `repair export` wrote, or a repair saved')
    .action(repairAction((_options, file: string) => ({ operation: 'import', file })));
  change('purge', 'remove contracts without a transaction')
    .argument('<contracts...>', CONTRACTS)
    .action(
      repairAction((_options, contractIds: string[]) => ({ operation: 'purge', contractIds })),
    );
  change('change-assignation', 'move contracts without asking the synchronizers')
    .argument('<contracts...>', CONTRACTS)
    .requiredOption('--to <synchronizer>', 'the target')
    .action(
      repairAction(({ to: target = '' }, contractIds: string[]) => ({
        operation: 'change-assignation',
        contractIds,
        target,
      })),
    );
  change('rollback', 'return contracts in flight to their source')
    .argument('<reassignment>', REASSIGNMENT)
    .action(
      repairAction((_options, reassignmentId: string) => ({
        operation: 'rollback',
        reassignmentId,
      })),
    );
  for (const operation of ['ignore', 'unignore'] as const) {
    change(operation, `${operation === 'ignore' ? 'skip' : 'stop skipping'} sequenced events`)
      .argument('<from>', 'the first sequencer counter', counter)
      .argument('[to]', 'the last; the first unless given', counter)
      .option('--synchronizer <alias>', 'the synchronizer; the first unless given')
      .option('--force', 'also events that have been processed')
      .action(
        repairAction(({ synchronizer, force }, from: bigint, to?: bigint) => ({
          operation,
          synchronizer,
          from,
          to: to ?? from,
          force,
        })),
      );
  }
  repair
    .command('saved')
    .description('the exports that repairs have saved')
    .action(action(async (invocation) => (await actions()).saved(invocation)));
  participantOption(repair.command('reconnect'))
    .description('connect to every synchronizer again, after a repair was cut off')
    .action(action(async (invocation) => (await actions()).reconnect(invocation)));
}
