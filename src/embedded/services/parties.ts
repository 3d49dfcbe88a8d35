import { create, type MessageInitShape } from '@bufbuild/protobuf';
import { hash, randomUUID } from 'node:crypto';
import * as api from '#proto/ledger-admin';
import { namespaceOf } from '../../core/canton/ids';
import {
  contention,
  invalid,
  invalidArgument,
  missing,
  notConnected,
  wrongState,
  type LedgerError,
} from '../base/errors';
import { implement, type Call, type Service } from '../api/service';
import { refusal } from '../api/refusal';
import type { Participant } from '../node/participant';
import type { SynchronizerState } from '../state/model';
import { allocateExternal, generateTopology } from '../topology/external-party';
import { addToSynchronizer, issue } from '../topology/manager';
import { hostingOf, hostsOf, partiesAfter, Permission } from '../state/mappings';
import * as validate from '../base/validate';
import { checkIdentityProvider } from './identity-providers';
import { mergeAnnotations, readMask } from './metadata';
import { grant, grantable, userInScope } from './users';

export const MAX_PARTIES_PAGE = 10_000;

const PARTY_FIELDS = [
  'party',
  'is_local',
  'identity_provider_id',
  'local_metadata.annotations',
  'local_metadata.resource_version',
];

type Details = MessageInitShape<typeof api.PartyDetailsSchema>;

const allSynchronizers = ({ ledger }: Participant): SynchronizerState[] => [
  ...ledger.state.synchronizers.values(),
];

const isKnown = (node: Participant, party: string): boolean =>
  allSynchronizers(node).some(({ topology }) => hostingOf(topology, party));

const isHosted = (node: Participant, party: string): boolean =>
  allSynchronizers(node).some(({ topology }) => hostsOf(topology, party).includes(node.id));

const providerOf = (node: Participant, party: string): string =>
  node.state.parties.get(party)?.identityProviderId ?? '';

/** As one identity provider sees it: of another's party, little more than the id. */
function detailsOf(node: Participant, party: string, provider: string): Details {
  const record = providerOf(node, party) === provider ? node.state.parties.get(party) : undefined;
  return {
    party,
    isLocal: Boolean(record ?? !provider) && isHosted(node, party),
    localMetadata: {
      resourceVersion: record && String(record.resourceVersion),
      annotations: record?.annotations,
    },
    identityProviderId: record?.identityProviderId,
  };
}

function annotate(
  node: Participant,
  party: string,
  provider: string,
  given: api.ObjectMeta | undefined,
): void {
  const old = node.state.parties.get(party);
  const record = {
    resourceVersion: old ? old.resourceVersion + 1 : 0,
    annotations: mergeAnnotations(old?.annotations ?? {}, given),
    ...(provider && { identityProviderId: provider }),
  };
  node.ledger.commit({ kind: 'party', participant: node.name, party, record });
}

const partyNotFound = (party: string): LedgerError =>
  missing('PARTY_NOT_FOUND', `Party: '${party}' was not found when updating a party record`, {
    resources: [['PARTY', party]],
  });

function checkInScope(node: Participant, party: string, provider: string, call: Call): void {
  if (!node.state.parties.has(party) || providerOf(node, party) === provider) return;
  throw refusal(
    node.name,
    'PERMISSION_DENIED',
    `Party ${party} belongs to another identity provider`,
    call,
  );
}

function synchronizerFor(node: Participant, party: string, id: string): SynchronizerState {
  const all = node.connections();
  const found = id
    ? node.connection(validate.synchronizerId(id))
    : all.length === 1
      ? all[0]
      : undefined;
  if (found) return found;
  if (id) throw notConnected(id);
  if (all.length === 0) {
    throw wrongState(
      'PARTY_ALLOCATION_WITHOUT_CONNECTED_SYNCHRONIZER',
      'Cannot allocate a party without being connected to a synchronizer',
    );
  }
  throw wrongState(
    'PARTY_ALLOCATION_CANNOT_DETERMINE_SYNCHRONIZER',
    `Cannot determine the synchronizer on which to allocate party ${party}, because the participant is connected to multiple synchronizers and no synchronizer was specified.`,
    { metadata: { partyId: party } },
  );
}

/**
 * Allocates, records the party, and lets the user that the request names act as it. Whatever can
 * be refused is refused first: `allocate` calls `admit` before it changes anything.
 */
function allocating(
  node: Participant,
  request: { userId: string; identityProviderId: string; localMetadata?: api.ObjectMeta },
  call: Call,
  allocate: (admit: (party: string) => void) => string,
): string {
  checkIdentityProvider(node, request.identityProviderId);
  mergeAnnotations({}, request.localMetadata);
  const user = request.userId ? userInScope(node, request, 'allocating a party', call) : undefined;
  const rightsTo = (party: string): api.Right[] => [
    create(api.RightSchema, { kind: { case: 'canActAs', value: { party } } }),
  ];
  const party = allocate((wanted) => {
    checkInScope(node, wanted, request.identityProviderId, call);
    mergeAnnotations(node.state.parties.get(wanted)?.annotations ?? {}, request.localMetadata);
    if (user) grantable(user, rightsTo(wanted));
  });
  annotate(node, party, request.identityProviderId, request.localMetadata);
  if (user) grant(node, request.userId, rightsTo(party));
  return party;
}

/** It looks like Canton's random one, but follows from the ledger's seed. */
function unusedHint(node: Participant): string {
  const stores = [...node.ledger.state.synchronizers.values()].map(({ topology }) => topology);
  for (let count = node.state.parties.size; ; count++) {
    const digits = hash('sha256', `${node.id}/${count}`);
    const hint = digits.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, 'party-$1-$2-$3-$4-$5');
    const party = `${hint}::${namespaceOf(node.id)}`;
    if (!stores.some((store) => hostingOf(store, party))) return hint;
  }
}

function allocateLocal(
  node: Participant,
  request: api.AllocatePartyRequest,
  call: Call,
  admit: (party: string) => void,
): string {
  const hint = validate.partyHint(request.partyIdHint || unusedHint(node));
  const party = `${hint}::${namespaceOf(node.id)}`;
  call.correlationId = `${party}_${randomUUID()}`;
  const synchronizer = synchronizerFor(node, party, request.synchronizerId);
  if (hostingOf(synchronizer.topology, party)) {
    throw invalidArgument(`Party already exists: party ${party} is already allocated on this node`);
  }
  admit(party);
  const participants = [{ participantUid: node.id, permission: Permission.SUBMISSION }];
  const mapping = {
    case: 'partyToParticipant',
    value: { party, threshold: 1, participants },
  } as const;
  addToSynchronizer(node.ledger, synchronizer, [
    issue(synchronizer.topology, node.ledger.keyOf(node.name), mapping),
  ]);
  return party;
}

function updateDetails(
  node: Participant,
  request: api.UpdatePartyDetailsRequest,
  call: Call,
): Details {
  const given = validate.required(request.partyDetails, 'party_details');
  const party = validate.party(given.party);
  const refuse = (reason: string): LedgerError =>
    invalid(
      'INVALID_PARTY_DETAILS_UPDATE_REQUEST',
      `Update operation for party '${party}' failed due to: ${reason}`,
    );
  const named = readMask(
    validate.required(request.updateMask, 'update_mask'),
    PARTY_FIELDS,
    refuse,
  );
  const provider = given.identityProviderId;
  checkIdentityProvider(node, provider);
  if (!isKnown(node, party)) throw partyNotFound(party);
  checkInScope(node, party, provider, call);
  const current = detailsOf(node, party, provider);
  if (named('is_local') && given.isLocal !== current.isLocal) {
    throw refuse("Update request attempted to modify not-modifiable 'is_local' attribute");
  }
  const version = given.localMetadata?.resourceVersion;
  if (version && version !== current.localMetadata?.resourceVersion) {
    throw contention(
      'CONCURRENT_PARTY_DETAILS_UPDATE_DETECTED',
      `Update operation for party '${party}' failed due to a concurrent update to the same party`,
    );
  }
  annotate(
    node,
    party,
    provider,
    named('local_metadata.annotations') ? given.localMetadata : undefined,
  );
  return detailsOf(node, party, provider);
}

function changeProvider(
  node: Participant,
  request: api.UpdatePartyIdentityProviderIdRequest,
): void {
  const { sourceIdentityProviderId: source, targetIdentityProviderId: target } = request;
  const party = validate.party(request.party);
  for (const id of [source, target]) checkIdentityProvider(node, id);
  const old = node.state.parties.get(party);
  if (!(old ?? isHosted(node, party)) || providerOf(node, party) !== source)
    throw partyNotFound(party);
  const record = { resourceVersion: 0, annotations: {}, ...old, identityProviderId: target };
  node.ledger.commit({ kind: 'party', participant: node.name, party, record });
}

export const partyService = (node: Participant): Service =>
  implement(api.PartyManagementService, {
    getParticipantId: () => ({ participantId: node.id }),

    getParties({ parties, identityProviderId }) {
      validate.identityProviderId(identityProviderId);
      const known = validate.parties(parties).filter((party) => isKnown(node, party));
      return { partyDetails: known.map((party) => detailsOf(node, party, identityProviderId)) };
    },

    listKnownParties(request) {
      const candidates = (after: string, count: number): string[] =>
        allSynchronizers(node).flatMap(({ topology }) =>
          partiesAfter(topology, after, request.filterParty, count),
        );
      const { items, nextPageToken } = validate.pageFrom(
        (after, count) => [...new Set(candidates(after, count))].sort(),
        (party) => party,
        request,
        MAX_PARTIES_PAGE,
      );
      return {
        partyDetails: items.map((party) => detailsOf(node, party, request.identityProviderId)),
        nextPageToken,
      };
    },

    allocateParty: (request, call) => ({
      partyDetails: detailsOf(
        node,
        allocating(node, request, call, (admit) => allocateLocal(node, request, call, admit)),
        request.identityProviderId,
      ),
    }),

    generateExternalPartyTopology: (request) => generateTopology(node, request),

    allocateExternalParty: (request, call) => ({
      partyId: allocating(node, request, call, (admit) => allocateExternal(node, request, admit)),
    }),

    updatePartyDetails: (request, call) => ({ partyDetails: updateDetails(node, request, call) }),

    updatePartyIdentityProviderId(request) {
      changeProvider(node, request);
      return {};
    },
  });
