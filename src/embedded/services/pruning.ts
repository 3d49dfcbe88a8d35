import { PruningService } from '#proto/admin-participant';
import type { PruningSchedule } from '#proto/admin-pruning';
import { ParticipantPruningService } from '#proto/ledger-admin';
import { microsOf, SECOND } from '../../core/base/time';
import { badField, invalidArgument, wrongState } from '../base/errors';
import { implement, type Service } from '../api/service';
import { pruneParticipant, pruningLimit } from '../operations/prune';
import { readSchedule, wireSchedule } from '../operations/schedules';
import type { Participant } from '../node/participant';
import { ledgerEnd, offsetAtTime, type Schedule } from '../state/model';
import * as validate from '../base/validate';

const ANY_SCHEDULE: Schedule = { cron: '0 0 0 * * ?', maxDuration: SECOND, retention: SECOND };

export const ledgerPruningService = (node: Participant): Service =>
  implement(ParticipantPruningService, {
    async prune({ pruneUpTo }) {
      if (pruneUpTo === 0n) throw invalidArgument('prune_up_to needs an offset above 0');
      const end = ledgerEnd(node.state);
      if (validate.positiveOffset(pruneUpTo, 'prune_up_to') >= end) {
        throw wrongState(
          'OFFSET_OUT_OF_RANGE',
          `prune_up_to needs to be before ledger end Some(Offset(${end}))`,
        );
      }
      await pruneParticipant(node, () => pruneUpTo);
      return {};
    },
  });

export function adminPruningService(node: Participant): Service {
  const current = (): Schedule | undefined => node.ledger.state.schedules.get(node.name);
  const set = (schedule?: Schedule): object => {
    node.ledger.commit({ kind: 'schedule', node: node.name, schedule });
    return {};
  };
  const amend = (change: Partial<Omit<PruningSchedule, '$typeName'>>): object => {
    const old = wireSchedule(current());
    // A change that cannot be read is refused as such, also when there is nothing to change.
    const amended = readSchedule({ ...(old ?? wireSchedule(ANY_SCHEDULE)!), ...change });
    if (old) return set({ ...current(), ...amended });
    throw badField(
      'Attempt to update a schedule that has not been previously configured. Use set_schedule instead.',
    );
  };

  return implement(PruningService, {
    async prune({ pruneUpTo }) {
      if (pruneUpTo <= 0n) throw invalidArgument(`The offset ${pruneUpTo} is not positive.`);
      await pruneParticipant(node, () => pruneUpTo);
      return {};
    },

    getSafePruningOffset({ beforeOrAt, ledgerEnd: bound }) {
      if (!beforeOrAt) throw badField('FieldNotSet(before_or_at)');
      const limits = [
        offsetAtTime(node.state, microsOf(beforeOrAt)),
        pruningLimit(node).offset,
        bound,
      ];
      const value = limits.reduce((a, b) => (a < b ? a : b));
      return {
        response:
          value > 0n
            ? { case: 'safePruningOffset', value }
            : { case: 'noSafePruningOffset', value: {} },
      };
    },

    setSchedule: ({ schedule }) => set(readSchedule(schedule)),
    setParticipantSchedule: ({ schedule }) =>
      set({ ...readSchedule(schedule?.schedule), internalOnly: schedule?.pruneInternallyOnly }),
    setCron: ({ cron }) => amend({ cron }),
    setMaxDuration: ({ maxDuration }) => amend({ maxDuration }),
    setRetention: ({ retention }) => amend({ retention }),
    clearSchedule: () => set(),
    getSchedule: () => ({ schedule: wireSchedule(current()) }),
    getParticipantSchedule: () => ({
      schedule: current() && {
        schedule: wireSchedule(current()),
        pruneInternallyOnly: current()?.internalOnly,
      },
    }),
  });
}
