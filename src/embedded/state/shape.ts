import { isDeepStrictEqual } from 'node:util';
import { hintOf, participantNamesOf, synchronizerNamesOf } from '../../core/canton/ids';
import type { LedgerShape } from '../base/config';
import type { LedgerState } from './model';

export const shapeOf = ({ participants, synchronizers, clock }: LedgerState): LedgerShape => ({
  participants: participants.size,
  synchronizers: synchronizers.size,
  participantNames: [...participants.keys()],
  synchronizerNames: [...synchronizers.values()].map(({ id, alias }) => ({
    name: hintOf(id),
    alias,
  })),
  staticTime: clock.standsStill,
});

export function hasShape(state: LedgerState, wanted: LedgerShape): boolean {
  const essence = (shape: LedgerShape): unknown => [
    participantNamesOf(shape),
    synchronizerNamesOf(shape),
    shape.staticTime,
  ];
  return isDeepStrictEqual(essence(shapeOf(state)), essence(wanted));
}
