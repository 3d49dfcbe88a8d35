// The Admin APIs of a synchronizer's sequencer and mediator.
import type { Timestamp } from '@bufbuild/protobuf/wkt';
import { MediatorStatusService } from '#proto/admin-mediator';
import { SequencerStatusService } from '#proto/admin-sequencer';
import { MediatorAdministrationService } from '#proto/mediator-admin';
import * as sequencer from '#proto/sequencer-admin';
import { microsOf, toTimestamp } from '../../core/base/time';
import { badField, invalid, StatusError } from '../base/errors';
import { implement, type Service } from '../api/service';
import { physicalId, PROTOCOL_VERSION, type Ledger } from '../node/ledger';
import { membersOf, pruneMediator, pruneSequencer } from '../operations/prune';
import { readSchedule, wireSchedule } from '../operations/schedules';
import type { Schedule, SynchronizerState } from '../state/model';
import { commonStatus, healthService, identityService } from './node';

type Ports = () => Record<string, number>;

const stateOf = (ledger: Ledger, alias: string): SynchronizerState =>
  [...ledger.state.synchronizers.values()].find((each) => each.alias === alias)!;

function timeOf(timestamp: Timestamp | undefined): bigint {
  if (!timestamp) throw badField('FieldNotSet(timestamp)');
  return microsOf(timestamp);
}

function checkIndex(index: number): void {
  if (index < 1) throw badField('The index must be positive');
}

const unsupported = (what: string) => (): never => {
  throw new StatusError('UNIMPLEMENTED', `This sequencer does not support ${what}`);
};

function disable(
  ledger: Ledger,
  { id, sequencerId, ...rest }: SynchronizerState,
  member: string,
): void {
  if (member === `SEQ::${sequencerId}`) {
    throw invalid(
      'CANNOT_DISABLE_LOCAL_SEQUENCER_MEMBER',
      `Sequencer ${sequencerId} cannot disable its local sequencer subscription`,
    );
  }
  const participant = [...ledger.state.participants.values()].find(
    (each) => `PAR::${each.id}` === member,
  );
  if (!participant && member !== `MED::${rest.mediatorId}`) {
    throw new StatusError(
      'INVALID_ARGUMENT',
      `The member ${member} is not registered at this sequencer.`,
    );
  }
  ledger.commit({ kind: 'disabled', synchronizerId: id, member });
  if (!participant || participant.disconnected.has(id)) return;
  ledger.commit({
    kind: 'disconnected',
    participant: participant.name,
    synchronizerId: id,
    time: ledger.recordTime(),
  });
}

export function sequencerServices(ledger: Ledger, alias: string, ports: Ports): Service[] {
  const own = (): SynchronizerState => stateOf(ledger, alias);

  return [
    healthService,
    identityService(() => own().sequencerId),

    implement(SequencerStatusService, {
      sequencerStatus: () => ({
        kind: {
          case: 'status',
          value: {
            commonStatus: commonStatus(ledger, own().sequencerId, ports()),
            connectedParticipants: [...ledger.state.participants.values()]
              .filter(({ disconnected }) => !disconnected.has(own().id))
              .map(({ id }) => ({ uid: id })),
            connectedMediators: [{ uid: own().mediatorId }],
            sequencer: { active: true },
            physicalSynchronizerId: physicalId(own().id),
            admin: { acceptsAdminChanges: true },
            protocolVersion: PROTOCOL_VERSION,
          },
        },
      }),
    }),

    implement(sequencer.SequencerAdministrationService, {
      pruningStatus: () => ({
        pruningStatus: {
          now: ledger.recordTime(),
          earliestEventTimestamp: own().prunedUpTo,
          members: membersOf(ledger, own()).map((member) => ({
            ...member,
            registeredAt: own().createdAt,
          })),
        },
      }),

      disableMember({ member }) {
        disable(ledger, own(), member);
        return {};
      },
    }),

    // Canton's own sequencers refuse the same four.
    implement(sequencer.SequencerPruningAdministrationService, {
      prune: async ({ timestamp }) => ({
        details: `Removed ${await pruneSequencer(ledger, own(), timeOf(timestamp))} events`,
      }),
      findPruningTimestamp({ index }) {
        checkIndex(index);
        return unsupported('pruning')();
      },
      getSchedule: unsupported('scheduled pruning'),
      setSchedule: unsupported('scheduled pruning'),
      clearSchedule: unsupported('scheduled pruning'),
    }),
  ];
}

export function mediatorServices(ledger: Ledger, alias: string, ports: Ports): Service[] {
  const own = (): SynchronizerState => stateOf(ledger, alias);
  const set = (schedule?: Schedule): object => {
    ledger.commit({ kind: 'schedule', node: own().mediatorId, schedule });
    return {};
  };

  return [
    healthService,
    identityService(() => own().mediatorId),

    implement(MediatorStatusService, {
      mediatorStatus: () => ({
        kind: {
          case: 'status',
          value: {
            commonStatus: commonStatus(ledger, own().mediatorId, ports()),
            physicalSynchronizerId: physicalId(own().id),
            protocolVersion: PROTOCOL_VERSION,
          },
        },
      }),
    }),

    implement(MediatorAdministrationService, {
      async prune({ timestamp }) {
        await pruneMediator(ledger, own(), timeOf(timestamp));
        return {};
      },

      findPruningTimestamp({ index }) {
        checkIndex(index);
        const time = own().verdicts.at(index - 1);
        return { timestamp: time === undefined ? undefined : toTimestamp(time) };
      },

      setSchedule: ({ schedule }) => set(readSchedule(schedule)),
      clearSchedule: () => set(),
      getSchedule: () => ({ schedule: wireSchedule(ledger.state.schedules.get(own().mediatorId)) }),
    }),
  ];
}
