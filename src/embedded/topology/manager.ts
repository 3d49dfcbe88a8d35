// Checks topology transactions, collects their signatures, and puts them in force.
import { create, equals, type MessageInitShape } from '@bufbuild/protobuf';
import { SignatureSchema, type Signature } from '#proto/crypto';
import * as protocol from '#proto/protocol';
import { equalBytes, fromHex } from '../../core/base/bytes';
import { encodeTopology, multiHash, topologyHash } from '../../core/crypto/topology';
import { fromTopologyKey, toWireSignature, verifyWireSignature } from '../../core/crypto/wire-keys';
import { newUpdateId } from '../../core/canton/new-ids';
import { exists, isRefusal, missing, StatusError, suspicious, wrongState } from '../base/errors';
import type { Ledger } from '../node/ledger';
import type { NodeKey } from '../base/node-key';
import type { SynchronizerState, TopologyEntry, TopologyStore } from '../state/model';
import type { HostingChange } from '../state/updates';
import { Authority } from './authority';
import {
  inForce,
  isRemoval,
  keyOf,
  mappingOf,
  Permission,
  type Heads,
  type Mapping,
} from '../state/mappings';
import { readTransaction, type ReadTransaction } from './well-formed';

type Signed = protocol.SignedTopologyTransaction;
export type MappingInit = MessageInitShape<typeof protocol.TopologyMappingSchema>['mapping'];

/** Signatures made here need no check. */
const ownSignatures = new WeakSet<Signature>();

export function signWith(key: NodeKey, transaction: Uint8Array): Signature {
  const wire = toWireSignature(key.publicKey, key.sign(topologyHash(transaction)));
  const signature = create(SignatureSchema, wire);
  ownSignatures.add(signature);
  return signature;
}

export const signersOf = ({ signatures, multiTransactionSignatures }: Signed): string[] =>
  [...signatures, ...multiTransactionSignatures.flatMap((multi) => multi.signatures)].map(
    ({ signedBy }) => signedBy,
  );

const nextSerial = (store: TopologyStore, mapping: Mapping): number =>
  (store.heads.get(keyOf(mapping))?.transaction.serial ?? 0) + 1;

/** The next transaction for a mapping, signed by a node. */
export function issue(store: TopologyStore, key: NodeKey, init: MappingInit): Signed {
  const mapping = create(protocol.TopologyMappingSchema, { mapping: init });
  const transaction = encodeTopology({
    operation: protocol.Enums_TopologyChangeOp.ADD_REPLACE,
    serial: nextSerial(store, mapping.mapping),
    mapping,
  });
  const signatures = [signWith(key, transaction)];
  return create(protocol.SignedTopologyTransactionSchema, { transaction, signatures });
}

export function authorityOver(heads: Heads, read: ReadTransaction): Authority {
  const head = heads.get(read.key);
  const before = head && !isRemoval(head) && head.hash !== read.hash ? mappingOf(head) : undefined;
  return new Authority(heads, mappingOf(read), before);
}

/** Adds to `known` those of the new signatures that count. One that is wrong is refused. */
function mergeSignatures(known: Signed, offered: Signed, hash: Uint8Array, by: Authority): Signed {
  const seen = new Set(signersOf(known));
  const keep = (signatures: Signature[], over: Uint8Array): Signature[] =>
    signatures.filter((signature) => {
      const key = by.key(signature.signedBy);
      if (!key) return false;
      if (
        !ownSignatures.has(signature) &&
        !verifyWireSignature(fromTopologyKey(key), over, signature)
      ) {
        throw new StatusError('INVALID_ARGUMENT', 'Transaction signature verification failed');
      }
      return !seen.has(signature.signedBy) && seen.add(signature.signedBy);
    });
  const multi = offered.multiTransactionSignatures.map((each) => {
    if (!each.transactionHashes.some((covered) => equalBytes(covered, hash))) {
      throw wrongState(
        'TOPOLOGY_MULTI_TRANSACTION_HASH_MISMATCH',
        'The hashes that a multi-transaction signature covers do not include that of its transaction.',
      );
    }
    return { ...each, signatures: keep(each.signatures, multiHash(each.transactionHashes)) };
  });
  return {
    ...known,
    signatures: [...known.signatures, ...keep(offered.signatures, hash)],
    multiTransactionSignatures: [
      ...known.multiTransactionSignatures,
      ...multi.filter(({ signatures }) => signatures.length > 0),
    ],
  };
}

function checkSuccession(read: ReadTransaction, head: TopologyEntry | undefined): void {
  const { serial, mapping } = read.transaction;
  if (head && serial !== head.transaction.serial + 1) {
    throw wrongState(
      'TOPOLOGY_SERIAL_MISMATCH',
      `The given serial ${serial} did not match the expected serial ${head.transaction.serial + 1}.`,
    );
  }
  if (!isRemoval(read)) return;
  if (!head || isRemoval(head)) {
    throw wrongState(
      'TOPOLOGY_NO_CORRESPONDING_ACTIVE_TX_TO_REVOKE',
      'There is no active topology transaction matching the mapping of the revocation request',
    );
  }
  if (!equals(protocol.TopologyMappingSchema, mapping!, head.transaction.mapping!)) {
    throw wrongState(
      'TOPOLOGY_REMOVE_MUST_NOT_CHANGE_MAPPING',
      'REMOVE must not change the topology mapping',
    );
  }
}

function checkThresholds(mapping: Mapping): void {
  const hosting = mapping.case === 'partyToParticipant' ? mapping.value : undefined;
  const confirming = hosting?.participants.filter(
    (host) => host.permission !== Permission.OBSERVATION,
  );
  if (hosting && hosting.threshold > 1 && hosting.threshold > confirming!.length) {
    throw exists(
      'TOPOLOGY_CONFIRMING_THRESHOLD_CANNOT_BE_REACHED',
      `Tried to set a confirming threshold (${hosting.threshold}) above the number of confirming participants (${confirming!.length}).`,
    );
  }
  const keys =
    mapping.case === 'partyToKeyMapping'
      ? { keys: mapping.value.signingKeys, threshold: mapping.value.threshold }
      : hosting?.partySigningKeys;
  if (keys && keys.threshold > keys.keys.length) {
    throw exists(
      'TOPOLOGY_SIGNING_THRESHOLD_CANNOT_BE_REACHED',
      `Tried to set a signing threshold (${keys.threshold}) above the number of signing keys (${keys.keys.length}).`,
    );
  }
}

function checkHostsExist(ledger: Ledger, mapping: Mapping): void {
  if (mapping.case !== 'partyToParticipant') return;
  const known = [...ledger.state.participants.values()].map(({ id }) => id);
  const unknown = mapping.value.participants.filter((host) => !known.includes(host.participantUid));
  if (unknown.length === 0) return;
  const names = unknown.map(({ participantUid }) => `PAR::${participantUid}`).join(', ');
  throw missing('TOPOLOGY_UNKNOWN_MEMBERS', `Members ${names} are unknown.`);
}

/** The entries that a batch adds. Each may rely on those before it; one refusal refuses all. */
function admit(
  ledger: Ledger,
  store: TopologyStore,
  batch: Signed[],
  time: bigint,
): TopologyEntry[] {
  const entries: TopologyEntry[] = [];
  const heads: Heads = {
    get: (key) =>
      entries.findLast((entry) => entry.key === key && !entry.signed.proposal) ??
      store.heads.get(key),
  };
  for (const offered of batch) {
    const read = readTransaction(offered.transaction);
    const head = heads.get(read.key);
    const repeated = head?.hash === read.hash;
    if (!repeated) checkSuccession(read, head);
    const earlier = [...(store.history.get(read.key) ?? []), ...entries].findLast(
      ({ hash, validUntil }) => hash === read.hash && validUntil === undefined,
    );
    const known = earlier?.signed ?? { ...offered, signatures: [], multiTransactionSignatures: [] };
    const authority = authorityOver(heads, read);
    const merged = mergeSignatures(known, offered, fromHex(read.hash), authority);
    const signers = signersOf(merged);
    if (earlier && signers.length === signersOf(known).length) continue;
    const lacking = repeated ? [] : authority.lacking(signers);
    if (signers.length === 0 || (lacking.length > 0 && !offered.proposal)) {
      throw suspicious(`Topology transaction is missing authorizations by ${lacking.join(', ')}`);
    }
    if (!isRemoval(read)) {
      checkThresholds(mappingOf(read));
      checkHostsExist(ledger, mappingOf(read));
    }
    entries.push({ ...read, signed: { ...merged, proposal: lacking.length > 0 }, validFrom: time });
  }
  return entries;
}

function hostingChanges({ heads }: TopologyStore, entries: TopologyEntry[]): HostingChange[] {
  const latest = new Map(entries.filter(({ signed }) => !signed.proposal).map((e) => [e.key, e]));
  return [...latest.values()].flatMap((entry): HostingChange[] => {
    const mapping = mappingOf(entry);
    if (mapping.case === 'synchronizerTrustCertificate' && !heads.has(entry.key)) {
      const { participantUid: id } = mapping.value;
      return [{ party: id, participantId: id, after: Permission.SUBMISSION as number }];
    }
    if (mapping.case !== 'partyToParticipant') return [];
    const { party } = mapping.value;
    const [was, is] = [
      inForce(heads, mapping.case, party),
      inForce(latest, mapping.case, party),
    ].map(
      (hosting) =>
        new Map(hosting?.participants.map((h) => [h.participantUid, h.permission as number])),
    );
    return [...new Set([...was.keys(), ...is.keys()])]
      .map((id) => ({ party, participantId: id, before: was.get(id), after: is.get(id) }))
      .filter(({ before, after }) => before !== after);
  });
}

/** Topology does not wait for a held synchronizer. */
export function addToSynchronizer(
  ledger: Ledger,
  synchronizer: SynchronizerState,
  batch: Signed[],
): void {
  const recordTime = ledger.nextRecordTime();
  const topology = admit(ledger, synchronizer.topology, batch, recordTime);
  if (topology.length === 0) return;
  const changes = hostingChanges(synchronizer.topology, topology);
  const place = { synchronizerId: synchronizer.id, recordTime };
  const told = changes.length > 0 ? [...ledger.state.participants.keys()] : [];
  ledger.commit({
    kind: 'sequenced',
    ...place,
    topology,
    update:
      changes.length > 0 ? { kind: 'topology', id: newUpdateId(), ...place, changes } : undefined,
    deliveries: told.map((participant) => ({ participant, hosted: [] })),
  });
}

/** A participant's own store, which it forwards to each synchronizer that it is connected to. */
export function addToAuthorized(ledger: Ledger, participant: string, batch: Signed[]): void {
  const { authorized } = ledger.state.participants.get(participant)!;
  const topology = admit(ledger, authorized, batch, ledger.nextRecordTime());
  if (topology.length > 0) ledger.commit({ kind: 'authorized', participant, topology });
  forward(ledger, participant, topology);
}

/** What a synchronizer refuses stays in the participant's store, as in Canton. */
export function forward(ledger: Ledger, participant: string, entries: TopologyEntry[]): void {
  const { disconnected } = ledger.state.participants.get(participant)!;
  for (const synchronizer of ledger.state.synchronizers.values()) {
    if (disconnected.has(synchronizer.id)) continue;
    for (const { signed } of entries) {
      try {
        addToSynchronizer(ledger, synchronizer, [signed]);
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
    }
  }
}
