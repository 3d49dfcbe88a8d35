// The only way in which the state moves forward. Each change is one record of the journal.
import { forget } from './forget';
import { countWhile } from '../../core/base/sorted';
import type { IdentityProviderConfig } from '#proto/identity-providers';
import type * as model from './model';
import { publish } from './publish';
import { withRights, type RightsChange } from './rights';
import type { Delivery, Submission, Update } from './updates';

export interface Sequenced {
  kind: 'sequenced';
  synchronizerId: string;
  recordTime: bigint;
  topology?: model.TopologyEntry[];
  update?: Update;
  deliveries: Delivery[];
  /** Of the submission that this settles. */
  ticket?: number;
  /** The id of a prepared transaction, and how long to remember it. */
  executed?: [uuid: string, until: bigint];
}

export interface Repaired {
  kind: 'repaired';
  time: bigint;
  updates: { update: Update; delivery: Delivery }[];
  /** How many of the journal's latest `RepairPart`s take effect with it, and before it. */
  earlierParts?: number;
}

/** A record that has no effect unless its `Repaired` follows. */
export interface RepairPart extends Pick<Repaired, 'updates'> {
  kind: 'repairPart';
}

export type Change =
  | Sequenced
  | Repaired
  | { kind: 'authorized'; participant: string; topology: model.TopologyEntry[] }
  | { kind: 'queued'; submission: Submission }
  | { kind: 'held'; synchronizerId: string; held: boolean; clock: model.Clock }
  | { kind: 'disabled'; synchronizerId: string; member: string }
  | {
      kind: 'connected' | 'disconnected';
      participant: string;
      synchronizerId: string;
      time: bigint;
    }
  | {
      kind: 'uploaded';
      participant: string;
      time: bigint;
      dar: model.DarInfo;
      packages: model.PackageInfo[];
    }
  | { kind: 'user'; participant: string; id: string; record?: model.UserRecord }
  | ({ kind: 'rights'; participant: string; id: string } & RightsChange)
  | { kind: 'party'; participant: string; party: string; record: model.PartyRecord }
  | { kind: 'identityProvider'; participant: string; id: string; config?: IdentityProviderConfig }
  | { kind: 'schedule'; node: string; schedule?: model.Schedule }
  | { kind: 'pruned'; participant: string; upTo: bigint }
  | { kind: 'sequencerPruned' | 'mediatorPruned'; synchronizerId: string; time: bigint }
  | { kind: 'clock'; clock: model.Clock };

function addToStore(store: model.TopologyStore, entry: model.TopologyEntry): void {
  const history = (store.history.get(entry.key) ?? []).map((earlier) => {
    const replaced = entry.signed.proposal ? earlier.hash === entry.hash : true;
    const ends = replaced && earlier.validUntil === undefined;
    return ends ? { ...earlier, validUntil: entry.validFrom } : earlier;
  });
  store.history.set(entry.key, [...history, entry]);
  if (!entry.signed.proposal) store.heads.set(entry.key, entry);
}

function setOrDelete<Value>(map: Map<string, Value>, key: string, value?: Value): void {
  if (value) map.set(key, value);
  else map.delete(key);
}

function applySequenced(state: model.LedgerState, change: Sequenced): void {
  const { synchronizerId, recordTime, update } = change;
  const synchronizer = state.synchronizers.get(synchronizerId)!;
  state.lastRecordTime = synchronizer.lastRecordTime = recordTime;
  synchronizer.events.push(recordTime);
  if (change.ticket !== undefined) {
    state.waiting.delete(change.ticket);
    synchronizer.verdicts.push(recordTime);
  }
  if (change.executed) synchronizer.executed.set(...change.executed);
  for (const entry of change.topology ?? []) addToStore(synchronizer.topology, entry);
  for (const delivery of change.deliveries) {
    const participant = state.participants.get(delivery.participant)!;
    const share = { ...delivery, update };
    const away = participant.disconnected.get(synchronizerId);
    if (away) away.backlog.push(share);
    else publish(participant, share, recordTime);
  }
}

/** Readers know a purge by its ledger time, which is its record time. */
function repairedAt(update: Update, recordTime: bigint): Update {
  const isPurge = update.kind === 'transaction' && update.nodes[0].kind === 'exercise';
  return isPurge ? { ...update, recordTime, ledgerTime: recordTime } : { ...update, recordTime };
}

export function apply(state: model.LedgerState, change: Change): void {
  const participant = (name: string): model.ParticipantState => state.participants.get(name)!;
  switch (change.kind) {
    case 'sequenced':
      return applySequenced(state, change);
    case 'repaired':
      if (change.time > state.lastRecordTime) state.lastRecordTime = change.time;
      for (const { update, delivery } of change.updates) {
        const share = { ...delivery, update: repairedAt(update, change.time) };
        publish(participant(delivery.participant), share, change.time);
      }
      return;
    case 'authorized':
      for (const entry of change.topology) {
        addToStore(participant(change.participant).authorized, entry);
        state.lastRecordTime = entry.validFrom;
      }
      return;
    case 'queued':
      state.waiting.set(change.submission.ticket, change.submission);
      return;
    case 'held':
      state.synchronizers.get(change.synchronizerId)!.held = change.held;
      state.clock = change.clock;
      return;
    case 'disabled':
      state.synchronizers.get(change.synchronizerId)!.disabledMembers.add(change.member);
      return;
    case 'disconnected': {
      const away = { since: change.time, backlog: [] };
      participant(change.participant).disconnected.set(change.synchronizerId, away);
      return;
    }
    case 'connected': {
      const node = participant(change.participant);
      const backlog = node.disconnected.get(change.synchronizerId)?.backlog ?? [];
      node.disconnected.delete(change.synchronizerId);
      state.lastRecordTime = change.time;
      for (const share of backlog) publish(node, share, change.time);
      return;
    }
    case 'uploaded': {
      const { packages, dars } = participant(change.participant);
      for (const info of change.packages) state.packages.set(info.id, info);
      for (const id of change.dar.packageIds) if (!packages.has(id)) packages.set(id, change.time);
      dars.set(change.dar.mainPackageId, change.dar);
      return;
    }
    case 'user':
      return setOrDelete(participant(change.participant).users, change.id, change.record);
    case 'rights': {
      const { users } = participant(change.participant);
      users.set(change.id, withRights(users.get(change.id)!, change));
      return;
    }
    case 'party':
      return setOrDelete(participant(change.participant).parties, change.party, change.record);
    case 'identityProvider':
      return setOrDelete(
        participant(change.participant).identityProviders,
        change.id,
        change.config,
      );
    case 'schedule':
      return setOrDelete(state.schedules, change.node, change.schedule);
    case 'pruned':
      return forget(participant(change.participant), change.upTo);
    case 'sequencerPruned': {
      const synchronizer = state.synchronizers.get(change.synchronizerId)!;
      const { events } = synchronizer;
      synchronizer.events = events.slice(countWhile(events, (time) => time < change.time));
      synchronizer.prunedUpTo = change.time;
      return;
    }
    case 'mediatorPruned': {
      const synchronizer = state.synchronizers.get(change.synchronizerId)!;
      const { verdicts, executed } = synchronizer;
      synchronizer.verdicts = verdicts.slice(countWhile(verdicts, (time) => time <= change.time));
      for (const [uuid, until] of executed) if (until <= change.time) executed.delete(uuid);
      return;
    }
    case 'clock':
      state.clock = change.clock;
  }
}
