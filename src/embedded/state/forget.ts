// Takes a participant's oldest entries out of its state, and out of its indexes.
import { entryAt, type ParticipantState } from './model';
import { changeIdOf } from './publish';
import type { Contract, Update } from './updates';

function contractsOf(update: Update): Contract[] {
  if (update.kind === 'topology') return [];
  if (update.kind !== 'transaction') return update.contracts.map(({ contract }) => contract);
  return update.nodes.flatMap((node) => (node.kind === 'create' ? [node.contract] : []));
}

export function forget(state: ParticipantState, upTo: bigint): void {
  const gone = (offset: bigint | undefined): boolean => offset !== undefined && offset <= upTo;
  const review = ({ id }: Contract): void => {
    const known = state.contracts.get(id);
    if (!known) return;
    if (known.stays.some(({ until }) => gone(until))) {
      known.stays = known.stays.filter(({ until }) => !gone(until));
    }
    if (known.stays.length === 0 && gone(known.learnedAt)) state.contracts.delete(id);
  };

  const count = Number(upTo - state.prunedUpTo);
  for (const entry of state.entries.slice(0, count)) {
    const { update, completion } = entry;
    if (!update) continue;
    if (state.entryOfUpdate.get(update.id) === entry) state.entryOfUpdate.delete(update.id);
    const changeId = completion && changeIdOf(completion);
    if (changeId && state.accepted.get(changeId) === entry) state.accepted.delete(changeId);
    contractsOf(update).forEach(review);
    if (!('reassignmentId' in update)) continue;
    const { unassigned, assigned } = state.reassignments.get(update.reassignmentId) ?? {};
    if (gone(unassigned?.offset) && gone(assigned?.offset)) {
      state.reassignments.delete(update.reassignmentId);
    }
  }
  state.stays = state.stays.filter(({ contract, until }) => {
    if (gone(until)) review(contract);
    return !gone(until);
  });
  state.prunedAt = entryAt(state, upTo)!.publishedAt;
  state.entries = state.entries.slice(count);
  state.prunedUpTo = upTo;
}
