// Founds a synchronizer through the Admin APIs of Canton 3.5. A bootstrap script does the same,
// but Canton takes longer to compile one than to start all its nodes.
import { fromBinary, type MessageInitShape } from '@bufbuild/protobuf';
import { SequencerConnectionValidation } from '#proto/admin-sequencer';
import type { SequencerConnectionsSchema } from '#proto/admin-sequencer';
import * as crypto from '#proto/crypto';
import { MediatorInitializationService } from '#proto/mediator-admin';
import * as protocol from '#proto/protocol';
import { SequencerInitializationService } from '#proto/sequencer-admin';
import * as topology from '#proto/topology-admin';
import { UntypedVersionedMessageSchema } from '#proto/version';
import type { CallOptions, Channel, Synchronizer } from '../../../core/client';
import { namespaceOf } from '../../../core/canton/ids';
import {
  GENESIS_TIME,
  snapshotV2,
  storedTransaction,
} from '../../../core/canton/topology-snapshot';
import { HOUR, SECOND, toDuration } from '../../../core/base/time';
import { LOOPBACK } from '../../host/ports';

/** How often participants compare commitments. Nothing is safe to prune before they have. */
export const RECONCILIATION_SECONDS = 5;

const PROTOCOL_VERSION = 35;

const seconds = (count: number): ReturnType<typeof toDuration> =>
  toDuration(BigInt(count) * SECOND);

// Every scheme that Canton's own crypto provider supports, which is also Canton's default.
const STATIC_PARAMETERS: MessageInitShape<typeof protocol.StaticSynchronizerParametersSchema> = {
  protocolVersion: PROTOCOL_VERSION,
  topologyChangeDelay: seconds(0),
  requiredSigningSpecs: {
    algorithms: [
      crypto.SigningAlgorithmSpec.ED25519,
      crypto.SigningAlgorithmSpec.EC_DSA_SHA_256,
      crypto.SigningAlgorithmSpec.EC_DSA_SHA_384,
    ],
    keys: [
      crypto.SigningKeySpec.EC_CURVE25519,
      crypto.SigningKeySpec.EC_P256,
      crypto.SigningKeySpec.EC_P384,
      crypto.SigningKeySpec.EC_SECP256K1,
    ],
  },
  requiredEncryptionSpecs: {
    algorithms: [
      crypto.EncryptionAlgorithmSpec.ECIES_HKDF_HMAC_SHA256_AES128CBC,
      crypto.EncryptionAlgorithmSpec.RSA_OAEP_SHA256,
    ],
    keys: [crypto.EncryptionKeySpec.EC_P256, crypto.EncryptionKeySpec.RSA_2048],
  },
  requiredSymmetricKeySchemes: [crypto.SymmetricKeyScheme.AES128GCM],
  requiredHashAlgorithms: [crypto.HashAlgorithm.SHA256],
  requiredCryptoKeyFormats: [
    crypto.CryptoKeyFormat.RAW,
    crypto.CryptoKeyFormat.DER_X509_SUBJECT_PUBLIC_KEY_INFO,
    crypto.CryptoKeyFormat.DER_PKCS8_PRIVATE_KEY_INFO,
  ],
  requiredSignatureFormats: [crypto.SignatureFormat.DER, crypto.SignatureFormat.CONCAT],
};

// Canton's defaults, but for the reconciliation interval.
const DYNAMIC_PARAMETERS: MessageInitShape<typeof protocol.DynamicSynchronizerParametersSchema> = {
  reconciliationInterval: seconds(RECONCILIATION_SECONDS),
  confirmationResponseTimeout: seconds(30),
  mediatorReactionTimeout: seconds(30),
  assignmentExclusivityTimeout: seconds(60),
  ledgerTimeRecordTimeTolerance: seconds(60),
  preparationTimeRecordTimeTolerance: toDuration(24n * HOUR),
  mediatorDeduplicationTimeout: toDuration(48n * HOUR),
  sequencerAggregateSubmissionTimeout: seconds(360),
  maxRequestSize: 10 * 1024 * 1024,
  onboardingRestriction: protocol.OnboardingRestriction.UNRESTRICTED_OPEN,
  participantSynchronizerLimits: { confirmationRequestsMaxRate: 1_000_000 },
  acsCommitmentsCatchup: { catchupIntervalSkip: 5, nrIntervalsToTriggerCatchup: 2 },
};

export function sequencerConnections(
  port: number,
): MessageInitShape<typeof SequencerConnectionsSchema> {
  const grpc = { connections: [`http://${LOOPBACK}:${port}`] };
  return {
    sequencerConnections: [{ alias: 'sequencer', type: { case: 'grpc', value: grpc } }],
    sequencerTrustThreshold: 1,
    submissionRequestAmplification: { factor: 1, patience: seconds(0) },
    sequencerConnectionPoolDelays: {
      minRestartDelay: toDuration(10_000n),
      maxRestartDelay: seconds(2),
      subscriptionRequestDelay: seconds(1),
      warnValidationDelay: seconds(20),
    },
  };
}

interface Identity {
  uid: string;
  /** Its root certificate and its keys. */
  transactions: protocol.SignedTopologyTransaction[];
}

async function identityOf(node: Channel, options: CallOptions): Promise<Identity> {
  const id = await node.service(topology.IdentityInitializationService).getId({}, options);
  const { result } = await node.service(topology.TopologyManagerReadService).listAllV2(
    {
      baseQuery: {
        store: { store: { case: 'authorized', value: {} } },
        timeQuery: { case: 'headState', value: {} },
      },
      includeMappings: ['nsd', 'otk'],
    },
    options,
  );
  const transactions = (result?.items ?? []).map(({ transaction }) => {
    const { wrapper } = fromBinary(UntypedVersionedMessageSchema, transaction);
    return fromBinary(protocol.SignedTopologyTransactionSchema, wrapper.value ?? new Uint8Array());
  });
  return { uid: id.uniqueIdentifier, transactions };
}

/** The sequencer's namespace owns the synchronizer, and signs its three founding mappings. */
async function foundingTransactions(
  { sequencer, mediator }: Synchronizer,
  name: string,
  options: CallOptions,
): Promise<protocol.SignedTopologyTransaction[]> {
  const [owner, member] = await Promise.all([
    identityOf(sequencer, options),
    identityOf(mediator, options),
  ]);
  const transactions = [...owner.transactions, ...member.transactions];
  const synchronizerId = `${name}::${namespaceOf(owner.uid)}`;
  const mappings: MessageInitShape<typeof protocol.TopologyMappingSchema>['mapping'][] = [
    {
      case: 'synchronizerParametersState',
      value: { synchronizerId, synchronizerParameters: DYNAMIC_PARAMETERS },
    },
    {
      case: 'mediatorSynchronizerState',
      value: { synchronizerId, threshold: 1, active: [member.uid] },
    },
    {
      case: 'sequencerSynchronizerState',
      value: { synchronizerId, threshold: 1, active: [owner.uid] },
    },
  ];

  const write = sequencer.service(topology.TopologyManagerWriteService);
  const { storeId } = await write.createTemporaryTopologyStore(
    { name: `genesis-${Date.now()}`, protocolVersion: PROTOCOL_VERSION },
    options,
  );
  const store = { store: { case: 'temporary' as const, value: { name: storeId?.name } } };
  const forceChanges = [topology.ForceFlag.ALIEN_MEMBER];
  await write.addTransactions({ transactions, store, forceChanges }, options);
  for (const mapping of mappings) {
    const change = protocol.Enums_TopologyChangeOp.ADD_REPLACE;
    const type = { case: 'proposal' as const, value: { change, serial: 1, mapping: { mapping } } };
    const { transaction } = await write.authorize(
      { type, store, mustFullyAuthorize: true },
      options,
    );
    if (transaction) transactions.push(transaction);
  }
  await write.dropTemporaryTopologyStore({ storeId }, options);
  return transactions;
}

export async function foundSequencer(
  synchronizer: Synchronizer,
  name: string,
  options: CallOptions,
): Promise<void> {
  const transactions = await foundingTransactions(synchronizer, name, options);
  const request = {
    topologySnapshot: snapshotV2(
      transactions.map((signed) => storedTransaction(signed, GENESIS_TIME)),
    ),
    synchronizerParameters: STATIC_PARAMETERS,
  };
  await synchronizer.sequencer
    .service(SequencerInitializationService)
    .initializeSequencerFromGenesisStateV2([request], options);
}

export async function foundMediator(
  { mediator }: Synchronizer,
  physicalSynchronizerId: string,
  sequencerPort: number,
  options: CallOptions,
): Promise<void> {
  await mediator.service(MediatorInitializationService).initializeMediator(
    {
      physicalSynchronizerId,
      sequencerConnections: sequencerConnections(sequencerPort),
      sequencerConnectionValidation: SequencerConnectionValidation.DISABLED,
    },
    options,
  );
}
