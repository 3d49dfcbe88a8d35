import { Health } from '#proto/health';
import { IdentityProviderConfigService } from '#proto/identity-providers';
import { VersionService } from '#proto/ledger';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { messageOf } from '../../../../core/base/errors';
import * as validate from '../../../base/validate';
import { textReply } from './replies';
import { operation, refusedArgument, type Operation } from './operation';

const parties = PartyManagementService.method;
const users = UserManagementService.method;
const providers = IdentityProviderConfigService.method;

function withGoodUserId<Request extends { userId: string }>(request: Request): Request {
  try {
    validate.userId(request.userId);
    return request;
  } catch (error) {
    throw refusedArgument(messageOf(error));
  }
}

const PAGE = { pageSize: 'pageSize', pageToken: 'pageToken' } as const;
const OF_PROVIDER = { 'identity-provider-id': 'identityProviderId' } as const;
const BY_USER = { parameters: { 'user-id': 'userId' }, request: withGoodUserId } as const;
const BY_PROVIDER = { parameters: { 'idp-id': 'identityProviderId' } } as const;
const USER_AGAIN = { repeatedInPath: ({ userId }: { userId: string }) => userId };

/** The embedded ledger answers only once it is ready. */
const probe = (path: string, summary: string, text: string): Operation =>
  operation(`GET /${path}`, summary, Health.method.check, {
    raw: { type: 'text/plain', replyOf: () => textReply(text) },
  });

export const ADMINISTRATION_OPERATIONS = [
  probe('livez', 'Find whether the participant runs.', ''),
  probe(
    'readyz',
    'Find whether the participant takes calls.',
    '[+] ledger ok (SERVING)\nreadyz check passed\n',
  ),
  operation(
    'GET /v2/version',
    "Get the API's version, features and limits.",
    VersionService.method.getLedgerApiVersion,
  ),

  operation('GET /v2/parties', 'Read one page of the known parties.', parties.listKnownParties, {
    parameters: { ...OF_PROVIDER, 'filter-party': 'filterParty', ...PAGE },
  }),
  operation(
    'POST /v2/parties',
    'Make a party that the participant signs for.',
    parties.allocateParty,
  ),
  operation(
    'GET /v2/parties/participant-id',
    "Get the participant's id.",
    parties.getParticipantId,
  ),
  operation('GET /v2/parties/{party}', 'Get one party, or several.', parties.getParties, {
    parameters: { party: 'parties', ...OF_PROVIDER, parties: 'parties' },
  }),
  operation(
    'PATCH /v2/parties/{party}',
    "Change a party's annotations.",
    parties.updatePartyDetails,
    {
      repeatedInPath: ({ partyDetails }) => partyDetails?.party,
    },
  ),
  operation(
    'POST /v2/parties/external/generate-topology',
    'Get what a new party must sign with its own key.',
    parties.generateExternalPartyTopology,
  ),
  operation(
    'POST /v2/parties/external/allocate',
    'Make a party from the topology that it has signed.',
    parties.allocateExternalParty,
  ),

  operation('GET /v2/users', 'Read one page of the users.', users.listUsers, { parameters: PAGE }),
  operation('POST /v2/users', 'Make a user.', users.createUser),
  operation('GET /v2/authenticated-user', "Get the token's user.", users.getUser, {
    parameters: OF_PROVIDER,
  }),
  operation('GET /v2/users/{user-id}', 'Get a user.', users.getUser, {
    ...BY_USER,
    parameters: { ...BY_USER.parameters, ...OF_PROVIDER },
  }),
  operation(
    'PATCH /v2/users/{user-id}',
    'Change the fields of a user that the mask names.',
    users.updateUser,
    { repeatedInPath: ({ user }) => user?.id },
  ),
  operation(
    'DELETE /v2/users/{user-id}',
    'Delete a user and its rights.',
    users.deleteUser,
    BY_USER,
  ),
  operation(
    'GET /v2/users/{user-id}/rights',
    "List a user's rights.",
    users.listUserRights,
    BY_USER,
  ),
  operation('POST /v2/users/{user-id}/rights', 'Grant rights.', users.grantUserRights, USER_AGAIN),
  operation(
    'PATCH /v2/users/{user-id}/rights',
    'Revoke rights.',
    users.revokeUserRights,
    USER_AGAIN,
  ),
  operation(
    'PATCH /v2/users/{user-id}/identity-provider-id',
    'Move a user to another identity provider.',
    users.updateUserIdentityProviderId,
    USER_AGAIN,
  ),

  operation('GET /v2/idps', 'List the identity providers.', providers.listIdentityProviderConfigs),
  operation('POST /v2/idps', 'Add an identity provider.', providers.createIdentityProviderConfig),
  operation(
    'GET /v2/idps/{idp-id}',
    'Get an identity provider.',
    providers.getIdentityProviderConfig,
    BY_PROVIDER,
  ),
  operation(
    'PATCH /v2/idps/{idp-id}',
    'Change the fields of an identity provider that the mask names.',
    providers.updateIdentityProviderConfig,
    {
      repeatedInPath: ({ identityProviderConfig }) => identityProviderConfig?.identityProviderId,
    },
  ),
  operation(
    'DELETE /v2/idps/{idp-id}',
    'Remove an identity provider.',
    providers.deleteIdentityProviderConfig,
    BY_PROVIDER,
  ),
];
