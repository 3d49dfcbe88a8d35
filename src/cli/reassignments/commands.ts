import { CONTRACTS, REASSIGNMENT } from '../shared/arguments';
import { PARTICIPANT } from '../shared/options';
import { command, group, optionSet } from '../shared/program';

const SUBMITTER = optionSet(PARTICIPANT).option('--as <party>', 'the stakeholder that submits');

const reassign = group('reassign', 'move contracts between synchronizers');

export const move = command(reassign, 'move', 'unassign, then assign', SUBMITTER)
  .argument('<contracts...>', CONTRACTS)
  .requiredOption('--to <synchronizer>', 'the target');

export const unassign = command(
  reassign,
  'unassign',
  'only unassign, which leaves the contracts in flight',
  SUBMITTER,
)
  .argument('<contracts...>', CONTRACTS)
  .requiredOption('--to <synchronizer>', 'the target');

export const complete = command(
  reassign,
  'complete',
  'assign a reassignment that is in flight',
  SUBMITTER,
)
  .alias('assign')
  .argument('<reassignment>', REASSIGNMENT);

export const list = command(reassign, 'list', 'the reassignments in flight');
