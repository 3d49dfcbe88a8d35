import { create } from '@bufbuild/protobuf';
import * as api from '#proto/ledger-admin';
import {
  contention,
  exists,
  invalid,
  invalidArgument,
  missing,
  noUser,
  wrongState,
  type LedgerError,
} from '../base/errors';
import { implement, type Call, type Service } from '../api/service';
import { refusal } from '../api/refusal';
import type { Participant } from '../node/participant';
import type { UserRecord } from '../state/model';
import { keyOfRight } from '../state/rights';
import { forgetKeys, keysAfter } from '../base/sorted-keys';
import * as validate from '../base/validate';
import { checkIdentityProvider } from './identity-providers';
import { mergeAnnotations, readMask } from './metadata';

export const MAX_RIGHTS = 1000;
export const MAX_USERS_PAGE = 1000;

const USER_FIELDS = [
  'id',
  'primary_party',
  'is_deactivated',
  'identity_provider_id',
  'primary_party_authentication',
  'metadata.annotations',
  'metadata.resource_version',
];

/** Whether the user has a right. */
function heldBy({ rights }: UserRecord): (right: api.Right) => boolean {
  const keys = new Set(rights.map(keyOfRight));
  return (right) => keys.has(keyOfRight(right));
}

/** Each once. */
function checkedRights(rights: api.Right[]): api.Right[] {
  for (const { kind } of rights) {
    if (!kind.case)
      throw invalidArgument(
        'unknown kind of right - check that the Ledger API version of the server is recent enough',
      );
    if ('party' in kind.value) validate.party(kind.value.party);
  }
  return [...new Map(rights.map((right) => [keyOfRight(right), right])).values()];
}

export function userNamed(node: Participant, id: string, operation: string): UserRecord {
  const record = node.state.users.get(validate.userId(id));
  if (record) return record;
  throw missing('USER_NOT_FOUND', `${operation} failed for unknown user "${id}"`, {
    resources: [['USER', id]],
  });
}

/** A request is about the users of one identity provider, and may touch no other's. */
export function userInScope(
  node: Participant,
  { userId, identityProviderId }: { userId: string; identityProviderId: string },
  operation: string,
  call: Call,
): UserRecord {
  validate.identityProviderId(identityProviderId);
  const record = userNamed(node, userId, operation);
  if (record.user.identityProviderId === identityProviderId) return record;
  throw refusal(
    node.name,
    'PERMISSION_DENIED',
    `User ${userId} belongs to another Identity Provider`,
    call,
  );
}

function checkRightsFit(userId: string, count: number): void {
  if (count <= MAX_RIGHTS) return;
  throw wrongState(
    'TOO_MANY_USER_RIGHTS',
    `grant user rights failed, as user "${userId}" would have too many rights.`,
  );
}

function save(node: Participant, record: UserRecord): void {
  checkRightsFit(record.user.id, record.rights.length);
  node.ledger.commit({ kind: 'user', participant: node.name, id: record.user.id, record });
}

/** Those of the rights that the user lacks. It throws if there is no room for them. */
export function grantable(record: UserRecord, rights: api.Right[]): api.Right[] {
  const isHeld = heldBy(record);
  const lacking = checkedRights(rights).filter((right) => !isHeld(right));
  checkRightsFit(record.user.id, record.rights.length + lacking.length);
  return lacking;
}

/** Gives those that the user did not have. */
export function grant(node: Participant, id: string, rights: api.Right[]): api.Right[] {
  const granted = grantable(userNamed(node, id, 'grant user rights'), rights);
  if (granted.length > 0)
    node.ledger.commit({ kind: 'rights', participant: node.name, id, granted });
  return granted;
}

export function createUser(node: Participant, given: api.User, rights: api.Right[]): api.User {
  const id = validate.userId(given.id, 'id');
  if (given.primaryParty) validate.party(given.primaryParty);
  if (given.metadata?.resourceVersion)
    throw invalidArgument('field user.metadata.resource_version must be not set');
  checkIdentityProvider(node, given.identityProviderId);
  if (node.state.users.has(id)) {
    throw exists('USER_ALREADY_EXISTS', `creating user failed, as user "${id}" already exists`, {
      resources: [['USER', id]],
    });
  }
  const metadata = create(api.ObjectMetaSchema, {
    resourceVersion: '0',
    annotations: mergeAnnotations({}, given.metadata),
  });
  const user = { ...given, metadata };
  save(node, { user, rights: checkedRights(rights) });
  return user;
}

function updateUser(node: Participant, request: api.UpdateUserRequest, call: Call): api.User {
  const given = validate.required(request.user, 'user');
  const refuse = (reason: string): LedgerError =>
    invalid(
      'INVALID_USER_UPDATE_REQUEST',
      `Update operation for user id '${given.id}' failed due to: ${reason}`,
    );
  const named = readMask(validate.required(request.updateMask, 'update_mask'), USER_FIELDS, refuse);
  const { user: old, rights } = userInScope(
    node,
    { ...given, userId: given.id },
    'updating user',
    call,
  );
  const { resourceVersion, annotations } = old.metadata!;
  if ((given.metadata?.resourceVersion || resourceVersion) !== resourceVersion) {
    throw contention(
      'CONCURRENT_USER_UPDATE_DETECTED',
      `Update operation for user '${given.id}' failed due to a concurrent update to the same user`,
    );
  }
  if (named('is_deactivated') && given.isDeactivated && given.id === call.userId) {
    throw invalidArgument('Requesting user cannot self-deactivate');
  }
  const user = {
    ...old,
    ...(named('primary_party') && {
      primaryParty: given.primaryParty && validate.party(given.primaryParty),
    }),
    ...(named('is_deactivated') && { isDeactivated: given.isDeactivated }),
    ...(named('primary_party_authentication') && {
      primaryPartyAuthentication: given.primaryPartyAuthentication,
    }),
    metadata: create(api.ObjectMetaSchema, {
      resourceVersion: String(Number(resourceVersion) + 1),
      annotations: named('metadata.annotations')
        ? mergeAnnotations(annotations, given.metadata)
        : annotations,
    }),
  };
  save(node, { user, rights });
  return user;
}

export function userService(node: Participant): Service {
  /** An empty id stands for the token's user. */
  const orSelf = <Request extends { userId: string }>(
    request: Request,
    { userId }: Call,
  ): Request => {
    if (request.userId || userId) return { ...request, userId: request.userId || userId! };
    throw noUser();
  };

  return implement(api.UserManagementService, {
    createUser(request, call) {
      const user = validate.required(request.user, 'user');
      if (node.state.users.has(user.id))
        userInScope(node, { ...user, userId: user.id }, 'creating user', call);
      return { user: createUser(node, user, request.rights) };
    },

    getUser: (request, call) => ({
      user: userInScope(node, orSelf(request, call), 'getting user', call).user,
    }),

    updateUser: (request, call) => ({ user: updateUser(node, request, call) }),

    deleteUser(request, call) {
      const userId = userInScope(node, request, 'deleting user', call).user.id;
      if (userId === call.userId) throw invalidArgument('Requesting user cannot delete itself');
      node.ledger.commit({ kind: 'user', participant: node.name, id: userId });
      forgetKeys(node.state.users);
      return {};
    },

    listUsers(request) {
      const { users } = node.state;
      validate.identityProviderId(request.identityProviderId);
      function* inScope(after: string): Generator<string> {
        for (const id of keysAfter(users, after)) {
          if (users.get(id)!.user.identityProviderId === request.identityProviderId) yield id;
        }
      }
      const { items, nextPageToken } = validate.pageFrom(
        inScope,
        (id) => id,
        request,
        MAX_USERS_PAGE,
      );
      return { users: items.map((id) => users.get(id)!.user), nextPageToken };
    },

    grantUserRights(request, call) {
      const { user } = userInScope(node, request, 'grant user rights', call);
      return { newlyGrantedRights: grant(node, user.id, request.rights) };
    },

    revokeUserRights(request, call) {
      const { userId, rights } = request;
      const record = userInScope(node, request, 'revoke user rights', call);
      const revoked = checkedRights(rights).filter(heldBy(record));
      if (revoked.length > 0)
        node.ledger.commit({ kind: 'rights', participant: node.name, id: userId, revoked });
      return { newlyRevokedRights: revoked };
    },

    listUserRights: (request, call) => ({
      rights: userInScope(node, orSelf(request, call), 'list user rights', call).rights,
    }),

    updateUserIdentityProviderId(request, call) {
      const { sourceIdentityProviderId: source, targetIdentityProviderId: target } = request;
      const userId = validate.userId(request.userId);
      for (const id of [source, target]) checkIdentityProvider(node, id);
      const { user, rights } = userInScope(
        node,
        { userId, identityProviderId: source },
        'update user identity provider',
        call,
      );
      save(node, { user: { ...user, identityProviderId: target }, rights });
      return {};
    },
  });
}
