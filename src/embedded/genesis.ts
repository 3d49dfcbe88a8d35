// What a new network starts with: its nodes and their topology, an administrator, and Ping.
import { create } from '@bufbuild/protobuf';
import { SigningKeyUsage } from '#proto/crypto';
import { RightSchema, UserSchema } from '#proto/ledger-admin';
import { Enums_ParticipantFeatureFlag, OnboardingRestriction } from '#proto/protocol';
import { toTopologyKey } from '../core/crypto/wire-keys';
import { pingDar } from '../daml/builder/ping';
import { participantNamesOf, synchronizerNamesOf } from '../core/canton/ids';
import { toDuration } from '../core/base/time';
import * as parameters from './base/parameters';
import type { LedgerShape } from './base/config';
import { MAX_REQUEST_BYTES } from './api/limits';
import type { Ledger } from './node/ledger';
import type { NodeKey } from './base/node-key';
import { storeDar, vetDar } from './operations/dars';
import type { Participant } from './node/participant';
import { createUser } from './services/users';
import { emptyParticipant, emptyStore, emptySynchronizer } from './state/empty';
import { inForce } from './state/mappings';
import { addToAuthorized, addToSynchronizer, issue, type MappingInit } from './topology/manager';

const ADMINISTRATOR = 'participant_admin';

function rootCertificate({ publicKey }: NodeKey): MappingInit {
  const value = {
    namespace: publicKey.fingerprint,
    targetKey: toTopologyKey(publicKey, [SigningKeyUsage.NAMESPACE]),
    restriction: { case: 'canSignAllMappings', value: {} },
  } as const;
  return { case: 'namespaceDelegation', value };
}

const synchronizerParameters = {
  confirmationResponseTimeout: toDuration(parameters.CONFIRMATION_TIMEOUT),
  mediatorReactionTimeout: toDuration(parameters.CONFIRMATION_TIMEOUT),
  assignmentExclusivityTimeout: toDuration(parameters.ASSIGNMENT_EXCLUSIVITY),
  ledgerTimeRecordTimeTolerance: toDuration(parameters.LEDGER_TIME_TOLERANCE),
  preparationTimeRecordTimeTolerance: toDuration(parameters.PREPARATION_TIME_TOLERANCE),
  mediatorDeduplicationTimeout: toDuration(2n * parameters.PREPARATION_TIME_TOLERANCE),
  reconciliationInterval: toDuration(parameters.PRUNING_WINDOW),
  maxRequestSize: MAX_REQUEST_BYTES,
  onboardingRestriction: OnboardingRestriction.UNRESTRICTED_OPEN,
};

/** Fills a ledger that has no nodes yet. */
export function foundNodes(ledger: Ledger, shape: LedgerShape): void {
  const { participants, synchronizers } = ledger.state;
  const idOf = (name: string, owner = name): string =>
    `${name}::${ledger.keyOf(owner).publicKey.fingerprint}`;
  const sign = (owner: string, mapping: MappingInit): ReturnType<typeof issue> =>
    issue(emptyStore(), ledger.keyOf(owner), mapping);
  const names = participantNamesOf(shape);
  for (const name of names) participants.set(name, emptyParticipant(name, idOf(name)));

  for (const [at, { name, alias }] of synchronizerNamesOf(shape).entries()) {
    const synchronizer = emptySynchronizer({
      alias,
      id: idOf(name, alias),
      sequencerId: idOf(`sequencer${at + 1}`, alias),
      mediatorId: idOf(`mediator${at + 1}`, alias),
      createdAt: ledger.now(),
    });
    synchronizers.set(synchronizer.id, synchronizer);
    addToSynchronizer(ledger, synchronizer, [
      sign(alias, rootCertificate(ledger.keyOf(alias))),
      sign(alias, {
        case: 'synchronizerParametersState',
        value: { synchronizerId: synchronizer.id, synchronizerParameters },
      }),
    ]);
  }

  const featureFlags = [Enums_ParticipantFeatureFlag.ENABLE_MULTI_SYNCHRONIZER];
  for (const name of names) {
    addToAuthorized(ledger, name, [sign(name, rootCertificate(ledger.keyOf(name)))]);
    for (const synchronizer of synchronizers.values()) {
      const value = { participantUid: idOf(name), synchronizerId: synchronizer.id, featureFlags };
      addToSynchronizer(ledger, synchronizer, [
        sign(name, { case: 'synchronizerTrustCertificate', value }),
      ]);
    }
  }
}

function keyMapping(member: string, { publicKey }: NodeKey): MappingInit {
  const { PROOF_OF_OWNERSHIP, SEQUENCER_AUTHENTICATION, PROTOCOL } = SigningKeyUsage;
  const value = toTopologyKey(publicKey, [SEQUENCER_AUTHENTICATION, PROTOCOL, PROOF_OF_OWNERSHIP]);
  const publicKeys = [{ key: { case: 'signingPublicKey' as const, value } }];
  return { case: 'ownerToKeyMapping', value: { member, publicKeys } };
}

/** Publishes the nodes' keys and roles, unless a reset has kept them. */
export function announceNodes(ledger: Ledger): void {
  for (const { name, id, authorized } of ledger.state.participants.values()) {
    const [member, key] = [`PAR::${id}`, ledger.keyOf(name)];
    if (inForce(authorized.heads, 'ownerToKeyMapping', member)) continue;
    addToAuthorized(ledger, name, [issue(authorized, key, keyMapping(member, key))]);
  }
  for (const synchronizer of ledger.state.synchronizers.values()) {
    const { id: synchronizerId, alias, sequencerId, mediatorId, topology } = synchronizer;
    if (inForce(topology.heads, 'sequencerSynchronizerState', synchronizerId)) continue;
    const [group, key] = [{ synchronizerId, threshold: 1 }, ledger.keyOf(alias)];
    const mappings: MappingInit[] = [
      keyMapping(`SEQ::${sequencerId}`, key),
      keyMapping(`MED::${mediatorId}`, key),
      { case: 'sequencerSynchronizerState', value: { ...group, active: [sequencerId] } },
      { case: 'mediatorSynchronizerState', value: { ...group, active: [mediatorId] } },
    ];
    addToSynchronizer(
      ledger,
      synchronizer,
      mappings.map((mapping) => issue(topology, key, mapping)),
    );
  }
}

/** Also after a reset, which keeps the users and drops the packages. */
export async function installDefaults(node: Participant): Promise<void> {
  if (!node.state.users.has(ADMINISTRATOR)) {
    const right = create(RightSchema, { kind: { case: 'participantAdmin', value: {} } });
    createUser(node, create(UserSchema, { id: ADMINISTRATOR }), [right]);
  }
  const ping = pingDar();
  await storeDar(node, ping, 'System package');
  for (const synchronizer of node.connections()) vetDar(node, ping.mainPackageId, synchronizer);
}
