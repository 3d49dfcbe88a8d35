import type { LedgerShape } from '../base/config';
import type { LedgerState } from './model';

export const shapeOf = ({ participants, synchronizers, clock }: LedgerState): LedgerShape => ({
  participants: participants.size,
  synchronizers: synchronizers.size,
  staticTime: clock.standsStill,
});

export function hasShape(state: LedgerState, wanted: LedgerShape): boolean {
  const own = shapeOf(state);
  return (['participants', 'synchronizers', 'staticTime'] as const).every(
    (field) => own[field] === wanted[field],
  );
}
