// A participant's connections, its status, and offsets by time.
import * as api from '#proto/admin-participant';
import { logicalId } from '../../core/canton/ids';
import { formatInstant, microsOf } from '../../core/base/time';
import { afterEnd, invalid, missing, unreadable } from '../base/errors';
import { implement, type Service } from '../api/service';
import { physicalId, PROTOCOL_VERSION } from '../node/ledger';
import type { Participant } from '../node/participant';
import { offsetAtTime, type SynchronizerState } from '../state/model';
import { forward } from '../topology/manager';
import * as validate from '../base/validate';
import { commonStatus } from './node';

export const aliased = ({ ledger }: Participant, alias: string): SynchronizerState | undefined =>
  [...ledger.state.synchronizers.values()].find((each) => each.alias === alias);

function known(node: Participant, alias: string): SynchronizerState {
  const found = aliased(node, alias);
  if (found) return found;
  throw missing(
    'SYNC_SERVICE_UNKNOWN_SYNCHRONIZER',
    `The synchronizer with alias "${alias}" is unknown.`,
  );
}

function disconnect(node: Participant, { id }: SynchronizerState): void {
  if (!node.connection(id)) return;
  node.sequencer.drain();
  node.ledger.commit({
    kind: 'disconnected',
    participant: node.name,
    synchronizerId: id,
    time: node.ledger.recordTime(),
  });
}

/** A member that the sequencer has disabled stays out. */
function reconnect(node: Participant, { id, disabledMembers }: SynchronizerState): boolean {
  if (disabledMembers.has(`PAR::${node.id}`)) return false;
  if (node.connection(id)) return true;
  const { since } = node.state.disconnected.get(id)!;
  node.ledger.commit({
    kind: 'connected',
    participant: node.name,
    synchronizerId: id,
    time: node.ledger.nextRecordTime(),
  });
  const unsent = [...node.state.authorized.history.values()]
    .flat()
    .filter(({ validFrom }) => validFrom >= since);
  forward(
    node.ledger,
    node.name,
    unsent.sort((a, b) => Number(a.validFrom - b.validFrom)),
  );
  return true;
}

export function connectivityServices(
  node: Participant,
  ports: () => Record<string, number>,
): Service[] {
  const all = (): SynchronizerState[] => [...node.ledger.state.synchronizers.values()];

  return [
    implement(api.SynchronizerConnectivityService, {
      connectSynchronizer({ config }) {
        if (!config) throw unreadable('FieldNotSet(config)');
        return { connectedSuccessfully: reconnect(node, known(node, config.synchronizerAlias)) };
      },

      reconnectSynchronizer: ({ synchronizerAlias }) => ({
        connectedSuccessfully: reconnect(node, known(node, synchronizerAlias)),
      }),

      reconnectSynchronizers() {
        for (const synchronizer of all()) reconnect(node, synchronizer);
        return {};
      },

      disconnectSynchronizer({ synchronizerAlias }) {
        disconnect(node, known(node, synchronizerAlias));
        return {};
      },

      disconnectAllSynchronizers() {
        for (const synchronizer of all()) disconnect(node, synchronizer);
        return {};
      },

      getSynchronizerId({ synchronizerAlias }) {
        const { id } = known(node, synchronizerAlias);
        return { synchronizerId: id, physicalSynchronizerId: physicalId(id) };
      },

      listConnectedSynchronizers: () => ({
        connectedSynchronizers: node.connections().map(({ alias, id }) => ({
          synchronizerAlias: alias,
          synchronizerId: id,
          physicalSynchronizerId: physicalId(id),
          healthy: true,
        })),
      }),

      listRegisteredSynchronizers: () => ({
        results: all().map(({ alias, id }) => ({
          config: { synchronizerAlias: alias, physicalSynchronizerId: physicalId(id) },
          connected: node.connection(id) !== undefined,
          physicalSynchronizerId: physicalId(id),
          status: api.ListRegisteredSynchronizersResponse_Status.ACTIVE,
        })),
      }),
    }),

    implement(api.ParticipantStatusService, {
      participantStatus: () => ({
        kind: {
          case: 'status',
          value: {
            commonStatus: commonStatus(node.ledger, node.id, ports()),
            connectedSynchronizers: node.connections().map(({ id }) => ({
              physicalSynchronizerId: physicalId(id),
              health: api.ConnectedSynchronizer_Health.HEALTHY,
            })),
            active: true,
            supportedProtocolVersions: [PROTOCOL_VERSION],
          },
        },
      }),
    }),

    implement(api.ParticipantInspectionService, {
      lookupOffsetByTime({ timestamp }) {
        if (!timestamp) throw unreadable('FieldNotSet(timestamp)');
        const offset = offsetAtTime(node.state, microsOf(timestamp));
        return { offset: offset > node.state.prunedUpTo ? offset : undefined };
      },

      countInFlight({ synchronizerId }) {
        validate.readable('synchronizer_id', validate.uidComplaint(synchronizerId));
        const waiting = node.sequencer.waitingFor(logicalId(synchronizerId));
        return {
          pendingSubmissions: waiting.filter(({ participant }) => participant === node.name).length,
        };
      },
    }),

    implement(api.PartyManagementService, {
      getHighestOffsetByTimestamp({ synchronizerId, timestamp, force }) {
        const complaint = validate.uidComplaint(synchronizerId);
        if (complaint) throw invalid('INVALID_ARGUMENT_PARTY_MANAGEMENT_ERROR', complaint);
        if (!timestamp) throw unreadable('FieldNotSet(timestamp)');
        const time = microsOf(timestamp);
        if (!force && time > node.ledger.recordTime()) {
          throw afterEnd(
            'INVALID_TIMESTAMP_PARTY_MANAGEMENT_ERROR',
            `The time ${formatInstant(time)} has not been reached yet.`,
          );
        }
        const entry = node.state.entries.findLast(({ update, completion }) => {
          const event = update ?? completion;
          return event?.synchronizerId === logicalId(synchronizerId) && event.recordTime <= time;
        });
        if (entry) return { ledgerOffset: entry.offset };
        throw afterEnd(
          'INVALID_TIMESTAMP_PARTY_MANAGEMENT_ERROR',
          `The participant has no offset at or before ${formatInstant(time)}.`,
        );
      },
    }),
  ];
}
