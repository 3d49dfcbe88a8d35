// Requests with one fault each: a sound one whose field is left out or garbled, or an empty one.
import { create, ScalarType, type DescMessage, type DescMethod } from '@bufbuild/protobuf';
import * as mediatorStatus from '#proto/admin-mediator';
import * as admin from '#proto/admin-participant';
import * as sequencerStatus from '#proto/admin-sequencer';
import * as interactiveApi from '#proto/interactive';
import * as api from '#proto/ledger';
import * as management from '#proto/ledger-admin';
import * as mediator from '#proto/mediator-admin';
import * as sequencer from '#proto/sequencer-admin';
import * as topology from '#proto/topology-admin';
import * as aggregation from '#proto/topology-aggregation';
import type { Channel, Network } from '../../src/core/client';
import { PrivateKey, toLedgerKey } from '../../src/core/crypto';
import { unique } from '../support/ledgers';
import { externalParty, signatureBy } from './external';
import { ACS_DELTA, all, asParties, methodsOf, USER, type Stage } from './stage';

/** Daml values and signed transactions have suites of their own. */
const OPAQUE = /\.(Value|Record|PreparedTransaction|Timestamp|FieldMask)$/;

type Fault = [where: string, spoiled: object];

function* faultsOf({ fields, typeName }: DescMessage, sound): Generator<Fault> {
  for (const field of OPAQUE.test(typeName) ? [] : fields) {
    const key = field.oneof?.localName ?? field.localName;
    if (field.oneof && sound[key]?.case !== field.localName) continue;
    const given = field.oneof ? sound[key].value : sound[key];
    if (given === undefined) continue;
    const isList = field.fieldKind === 'list';
    const having = (one: unknown) => {
      const value = isList ? [one] : one;
      return { ...sound, [key]: field.oneof ? { case: field.localName, value } : value };
    };
    yield [`${field.name} absent`, { ...sound, [key]: undefined }];
    if (field.fieldKind === 'map') continue;
    if (field.scalar === ScalarType.STRING) yield [`${field.name} garbled`, having('bad, id?')];
    if (field.scalar === ScalarType.INT64) yield [`${field.name} negative`, having(-1n)];
    if (field.scalar === ScalarType.INT32) yield [`${field.name} negative`, having(-1)];
    if (!field.message) continue;
    for (const [where, inner] of faultsOf(field.message, isList ? given[0] : given)) {
      yield [`${field.name}.${where}`, having(inner)];
    }
  }
}

/** A function, where a request can be sent only once. */
type Sound = [DescMethod, object | (() => object | Promise<object>)];

async function ledgerRequests(stage: Stage): Promise<Sound[]> {
  const party = await stage.party('spoiler', stage.first, [stage.here, stage.there]);
  const signer = await externalParty(stage);
  const { contractId, offset } = await stage.coin(party);
  const { updateId } = await stage.submit(party, stage.exercise('Coin', contractId, 'Stamp'));
  const { here: synchronizerId, packageName } = stage;
  const { mainPackageId: packageId } = stage.dar;
  const userId = unique('spoiler');
  const users = stage.first.ledger.service(management.UserManagementService);
  await users.createUser({ user: { id: userId } });

  const eventFormat = asParties([party]);
  const transactionFormat = { eventFormat, transactionShape: ACS_DELTA };
  const updateFormat = { includeTransactions: transactionFormat };
  const ids = () => ({ userId: USER, commandId: unique('spoiled'), submissionId: unique('try') });
  const peek = stage.exercise('Coin', contractId, 'Peek', { who: party });
  const mint = (issuer: string) => stage.create('Coin', { issuer, owner: issuer, amount: 1n });
  const commands = (command: object, actAs = party) => ({
    ...ids(),
    actAs: [actAs],
    readAs: [party],
    commands: [command],
    synchronizerId,
    workflowId: 'flow',
  });
  const rights = [{ kind: { case: 'canReadAs', value: { party } } }];
  const { $typeName: _type, ...publicKey } = toLedgerKey(PrivateKey.generate().publicKey);
  const paged = { pageSize: 5, pageToken: '' };
  const annotated = { annotations: { note: 'spoiled' } };

  async function execution() {
    const { preparedTransaction, preparedTransactionHash, hashingSchemeVersion } =
      await signer.prepare(mint(signer.party));
    const signatures = [signatureBy(signer.key, preparedTransactionHash)];
    const partySignatures = { signatures: [{ party: signer.party, signatures }] };
    return { ...ids(), preparedTransaction, hashingSchemeVersion, partySignatures };
  }

  // Its target is its source, so that no form of it moves the contract.
  const unassign = { contractId, source: synchronizerId, target: synchronizerId };
  const moves = [{ command: { case: 'unassignCommand', value: unassign } }];

  const { CommandService, StateService, UpdateService, PackageService } = api;
  const { PartyManagementService: Parties, UserManagementService: Users } = management;
  const interactive = interactiveApi.InteractiveSubmissionService.method;
  return [
    [CommandService.method.submitAndWait, () => ({ commands: commands(peek) })],
    [api.CommandSubmissionService.method.submit, () => ({ commands: commands(mint(party)) })],
    [
      CommandService.method.submitAndWaitForReassignment,
      () => ({ reassignmentCommands: { ...ids(), submitter: party, commands: moves } }),
    ],
    [interactive.prepareSubmission, () => commands(mint(signer.party), signer.party)],
    [interactive.executeSubmissionAndWait, execution],
    [interactive.getPreferredPackageVersion, { parties: [party], packageName, synchronizerId }],
    [
      interactive.getPreferredPackages,
      { packageVettingRequirements: [{ parties: [party], packageName }], synchronizerId },
    ],
    [
      api.CommandCompletionService.method.completionStream,
      { userId: USER, parties: [party], beginExclusive: offset - 1n },
    ],
    [StateService.method.getActiveContracts, { activeAtOffset: offset, eventFormat }],
    [
      StateService.method.getActiveContractsPage,
      { activeAtOffset: offset, eventFormat, maxPageSize: 5 },
    ],
    [StateService.method.getConnectedSynchronizers, { party, participantId: '' }],
    [
      UpdateService.method.getUpdates,
      { beginExclusive: offset - 1n, endInclusive: offset, updateFormat },
    ],
    [
      UpdateService.method.getUpdatesPage,
      {
        beginOffsetExclusive: offset - 1n,
        endOffsetInclusive: offset,
        maxPageSize: 5,
        updateFormat,
      },
    ],
    [UpdateService.method.getUpdateById, { updateId, updateFormat }],
    [UpdateService.method.getUpdateByOffset, { offset, updateFormat }],
    [api.EventQueryService.method.getEventsByContractId, { contractId, eventFormat }],
    [api.ContractService.method.getContract, { contractId, queryingParties: [party] }],
    [PackageService.method.getPackage, { packageId }],
    [PackageService.method.getPackageStatus, { packageId }],
    [
      PackageService.method.listVettedPackages,
      {
        packageMetadataFilter: { packageIds: [packageId] },
        topologyStateFilter: { participantIds: [], synchronizerIds: [synchronizerId] },
        ...paged,
      },
    ],
    [
      management.PackageManagementService.method.validateDarFile,
      { darFile: stage.dar.bytes, synchronizerId },
    ],
    [
      management.PackageManagementService.method.uploadDarFile,
      { darFile: stage.dar.bytes, synchronizerId },
    ],
    [
      management.PackageManagementService.method.updateVettedPackages,
      {
        changes: [{ operation: { case: 'vet', value: { packages: [{ packageId }] } } }],
        synchronizerId,
      },
    ],
    [Parties.method.getParties, { parties: [party], identityProviderId: '' }],
    [Parties.method.listKnownParties, paged],
    [Parties.method.allocateParty, () => ({ partyIdHint: unique('new'), synchronizerId, userId })],
    [
      Parties.method.generateExternalPartyTopology,
      {
        synchronizer: synchronizerId,
        partyHint: 'spoiled',
        publicKey,
        observingParticipantUids: [],
      },
    ],
    [
      Parties.method.updatePartyDetails,
      {
        partyDetails: { party, localMetadata: annotated },
        updateMask: { paths: ['local_metadata.annotations'] },
      },
    ],
    [Users.method.createUser, () => ({ user: { id: unique('new'), primaryParty: party }, rights })],
    [Users.method.getUser, { userId, identityProviderId: '' }],
    [
      Users.method.updateUser,
      { user: { id: userId, primaryParty: party }, updateMask: { paths: ['primary_party'] } },
    ],
    [Users.method.listUsers, paged],
    [Users.method.listUserRights, { userId }],
    [Users.method.grantUserRights, { userId, rights }],
    [Users.method.revokeUserRights, { userId, rights }],
    [Users.method.deleteUser, { userId: unique('nobody') }],
  ];
}

function adminRequests({ dar: { mainPackageId }, here: synchronizerId }: Stage): Sound[] {
  const dars = admin.PackageService.method;
  return [
    [dars.getDar, { mainPackageId }],
    [dars.getDarContents, { mainPackageId }],
    [dars.vetDar, { mainPackageId, synchronizerId }],
    [dars.unvetDar, { mainPackageId, synchronizerId }],
    [admin.ParticipantInspectionService.method.countInFlight, { synchronizerId }],
  ];
}

function send(channel: Channel, method: DescMethod, init: object) {
  const request = create(method.input, init);
  const call = channel.service(method.parent)[method.localName];
  const sent = method.methodKind === 'client_streaming' ? [request] : request;
  const answer = call(sent, { timeoutMs: 60_000 });
  // Canton may send the first bytes of an export before it refuses.
  return method.name === 'ExportAcs' ? all(answer) : answer;
}

const nameOf = ({ parent, name }: DescMethod) => `${parent.name}/${name}`;

/** Each request's name, and the function that sends it. */
export async function* spoiledRequests(stage: Stage) {
  for (const [channel, requests] of [
    [stage.first.ledger, await ledgerRequests(stage)],
    [stage.first.admin, adminRequests(stage)],
  ] as const) {
    for (const [method, sound] of requests) {
      const faults = async () => [
        ...faultsOf(method.input, typeof sound === 'function' ? await sound() : sound),
      ];
      for (const [index, [where]] of (await faults()).entries()) {
        const [, request] = (await faults())[index];
        yield [`${nameOf(method)} ${where}`, () => send(channel, method, request)] as const;
      }
    }
  }
}

/** Even when empty, these may change a node, so they are not for one that others use. */
const OPERATES = /Repair|Pruning|Connectivity|(Sequencer|Mediator)Administration/;

export function* emptyRequests(network: Network, operating: boolean) {
  const [participant, synchronizer] = [network.participant(), network.synchronizer()];
  for (const [port, channel, modules] of [
    ['ledger', participant.ledger, [api, management, interactiveApi]],
    ['admin', participant.admin, [admin, topology, aggregation]],
    ['sequencer', synchronizer.sequencer, [sequencer, sequencerStatus]],
    ['mediator', synchronizer.mediator, [mediator, mediatorStatus]],
  ] as const) {
    for (const method of methodsOf(...modules)) {
      if (OPERATES.test(method.parent.name) !== operating) continue;
      if (method.name === 'DisconnectAllSynchronizers') continue;
      yield [`${port} ${nameOf(method)}`, () => send(channel, method, {})] as const;
    }
  }
}
