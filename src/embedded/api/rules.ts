// The rights that each call of the Ledger API needs.
import type { DescMethod } from '@bufbuild/protobuf';
import type { PreparedTransaction } from '#proto/interactive';
import type * as api from '#proto/ledger';
import type { PartyDetails, Right, User } from '#proto/ledger-admin';

export type Need =
  | { right: 'admin' | 'providerAdmin' | 'readAsAnyParty' }
  /** Any right to the party will do, and so will an administrator's. */
  | { right: 'operateAs'; party: string }
  | { right: 'actAs' | 'readAs' | 'executeAs'; party: string }
  /** The request names a user, who must be the token's. */
  | { right: 'beUser' | 'beUserOrAdmin'; userId: string };

/** The fields that matter here, whichever request has them. */
export interface AnyRequest {
  userId?: string;
  identityProviderId?: string;
  user?: User;
  partyDetails?: PartyDetails;
  rights?: Right[];
  party?: string;
  parties?: string[];
  queryingParties?: string[];
  actAs?: string[];
  readAs?: string[];
  commands?: api.Commands;
  reassignmentCommands?: api.ReassignmentCommands;
  preparedTransaction?: PreparedTransaction;
  eventFormat?: api.EventFormat;
  transactionFormat?: api.TransactionFormat;
  updateFormat?: api.UpdateFormat;
}

const ADMIN: Need[] = [{ right: 'admin' }];
const ANY_PARTY: Need[] = [{ right: 'readAsAnyParty' }];

const each = (right: 'actAs' | 'readAs' | 'executeAs', parties: string[] = []): Need[] =>
  parties.map((party) => ({ right, party }));

const readAll = (parties: string[] = []): Need[] =>
  parties.length > 0 ? each('readAs', parties) : ANY_PARTY;

const asUser = (userId = ''): Need[] => [{ right: 'beUser', userId }];

const reading = (format?: api.EventFormat): Need[] => [
  ...each('readAs', Object.keys(format?.filtersByParty ?? {})),
  ...(format?.filtersForAnyParty ? ANY_PARTY : []),
];

function readingFormats({ eventFormat, transactionFormat, updateFormat }: AnyRequest): Need[] {
  const topology = updateFormat?.includeTopologyEvents?.includeParticipantAuthorizationEvents;
  return [
    ...[eventFormat, transactionFormat?.eventFormat].flatMap(reading),
    ...[updateFormat?.includeTransactions?.eventFormat, updateFormat?.includeReassignments].flatMap(
      reading,
    ),
    ...(topology ? readAll(topology.parties) : []),
  ];
}

const submitting = ({ commands, reassignmentCommands: moves }: AnyRequest): Need[] => [
  ...each('actAs', moves ? [moves.submitter] : commands?.actAs),
  ...each('readAs', commands?.readAs),
  ...asUser((commands ?? moves)?.userId),
];

const executing = ({ preparedTransaction, userId }: AnyRequest): Need[] => [
  ...each('executeAs', preparedTransaction?.metadata?.submitterInfo?.actAs),
  ...asUser(userId),
];

/** An identity provider's administrator cannot give the rights that reach beyond it. */
const managing = ({ rights = [] }: AnyRequest): Need[] =>
  rights.some(({ kind }) => kind.case === 'participantAdmin' || kind.case?.endsWith('AnyParty'))
    ? ADMIN
    : [{ right: 'providerAdmin' }];

const anyUser = (): Need[] => [];
const selfOrAdmin = ({ userId = '' }: AnyRequest): Need[] => [{ right: 'beUserOrAdmin', userId }];

/** By method or else by service. What is not here is for administrators. */
const RULES: Record<string, (request: AnyRequest) => Need[]> = {
  CommandService: submitting,
  CommandSubmissionService: submitting,
  CompletionStream: ({ parties, userId }) => [...each('readAs', parties), ...asUser(userId)],
  GetCompletions: ({ parties }) => readAll(parties),
  PrepareSubmission: ({ actAs = [], readAs = [], userId }) => [
    ...each('readAs', [...actAs, ...readAs]),
    ...asUser(userId),
  ],
  ExecuteSubmission: executing,
  ExecuteSubmissionAndWait: executing,
  ExecuteSubmissionAndWaitForTransaction: executing,
  InteractiveSubmissionService: anyUser,
  GetContract: ({ queryingParties }) => readAll(queryingParties),
  EventQueryService: anyUser,
  PackageService: anyUser,
  StateService: anyUser,
  UpdateService: anyUser,
  GetTime: anyUser,
  GetParticipantId: anyUser,
  GenerateExternalPartyTopology: anyUser,
  GetUser: selfOrAdmin,
  ListUserRights: selfOrAdmin,
  UserManagementService: managing,
  PartyManagementService: managing,
  GetParties: ({ parties = [] }) =>
    parties.length > 0 ? parties.map((party) => ({ right: 'operateAs', party })) : managing({}),
  UpdateUserIdentityProviderId: () => ADMIN,
  UpdatePartyIdentityProviderId: () => ADMIN,
};

/** These answer without a token. */
export const isOpen = ({ parent }: DescMethod): boolean =>
  ['VersionService', 'Health', 'ServerReflection'].includes(parent.name);

export function needsOf(method: DescMethod, request: AnyRequest): Need[] {
  const rule = RULES[method.name] ?? RULES[method.parent.name];
  return [...(rule?.(request) ?? ADMIN), ...readingFormats(request)];
}
