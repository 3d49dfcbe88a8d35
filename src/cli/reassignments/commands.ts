import type { Command } from 'commander';
import { action, group } from '../shared/action';
import { CONTRACTS, REASSIGNMENT } from '../shared/arguments';
import { participantOption } from '../shared/open-network';
import type { ReassignOptions } from './actions';

const actions = (): Promise<typeof import('./actions')> => import('./actions');

export function registerReassignCommands(program: Command): void {
  const reassign = group(program, 'reassign', 'move contracts between synchronizers');
  const command = (name: string, description: string): Command =>
    participantOption(reassign.command(name).description(description)).option(
      '--as <party>',
      'the stakeholder that submits',
    );
  const moving = (name: string, description: string, unassignOnly: boolean): Command =>
    command(name, description)
      .argument('<contracts...>', CONTRACTS)
      .requiredOption('--to <synchronizer>', 'the target')
      .action(
        action<ReassignOptions, [string[]]>(async (invocation, ids) =>
          (await actions()).move(invocation, ids, unassignOnly),
        ),
      );

  moving('move', 'unassign, then assign', false);
  moving('unassign', 'only unassign, which leaves the contracts in flight', true);
  command('complete', 'assign a reassignment that is in flight')
    .argument('<reassignment>', REASSIGNMENT)
    .alias('assign')
    .action(
      action<ReassignOptions, [string]>(async (invocation, id) =>
        (await actions()).complete(invocation, id),
      ),
    );
  reassign
    .command('list')
    .description('the reassignments in flight')
    .action(action(async (invocation) => (await actions()).list(invocation)));
}
