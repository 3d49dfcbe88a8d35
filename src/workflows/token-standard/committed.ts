import type { Event, ExercisedEvent } from '#proto/ledger';
import { moveOf, type TokenMove } from './moves';
import type { Transfer } from './values';

/** An event does not tell who signed an exercised contract; what the exercise creates does. */
const createsFor = (admin: string, above: ExercisedEvent, events: readonly Event[]): boolean =>
  events.some(
    ({ event }) =>
      event.case === 'created' &&
      event.value.nodeId > above.nodeId &&
      event.value.nodeId <= above.lastDescendantNodeId &&
      event.value.signatories.includes(admin),
  );

/** The outermost transfers of a tree, by node id. `offers` are those known from before, by contract id. */
export function committedMoves(
  events: readonly Event[],
  offers?: ReadonlyMap<string, Transfer>,
): Map<number, TokenMove> {
  const moves = new Map<number, TokenMove>();
  let covered = -1;
  for (const { event } of events) {
    if (event.case !== 'exercised' || event.value.nodeId <= covered) continue;
    const move = moveOf(event.value, offers?.get(event.value.contractId));
    const admin = move?.action === 'transfer' && move.transfer?.instrument.admin;
    if (!move || (admin && !createsFor(admin, event.value, events))) continue;
    moves.set(event.value.nodeId, move);
    covered = event.value.lastDescendantNodeId;
  }
  return moves;
}
