// Lets a call through only if its token's user has the rights.
import type { DescMethod } from '@bufbuild/protobuf';
import type { Right } from '#proto/ledger-admin';
import { messageOf } from '../../core/base/errors';
import { contention } from '../base/errors';
import type { Guard } from './dispatcher';
import type { Call } from './service';
import type { Participant } from '../node/participant';
import type { UserRecord } from '../state/model';
import { checkPartiesInScope, scopeOf } from './provider-scope';
import { refusal } from './refusal';
import { isOpen, needsOf, type AnyRequest, type Need } from './rules';
import type { TokenPolicy } from '../../core/crypto/tokens/check';

export interface VerifiedToken {
  userId: string;
  /** Absent if the participant's own key has signed it. */
  identityProviderId?: string;
  /** It needs no user, and may do everything. */
  privileged?: boolean;
  /** In milliseconds since the epoch. Streams end then. */
  expiresAt?: number;
}

/** Checks a token's signature, audience, scope and times. It throws the cause of a refusal. */
export interface TokenVerifier {
  (token: string, participantId: string): Promise<VerifiedToken>;
  /** It holds for the tokens of identity providers too. */
  maxLifetime?: TokenPolicy['maxLifetime'];
}

const ADMINS: Right['kind']['case'][] = ['participantAdmin', 'identityProviderAdmin'];

const SUFFICIENT: Record<string, Right['kind']['case'][]> = {
  admin: ['participantAdmin'],
  providerAdmin: ADMINS,
  beUserOrAdmin: ADMINS,
  operateAs: [
    ...ADMINS,
    'canActAs',
    'canReadAs',
    'canExecuteAs',
    'canActAsAnyParty',
    'canReadAsAnyParty',
    'canExecuteAsAnyParty',
  ],
  readAsAnyParty: ['canReadAsAnyParty'],
  actAs: ['canActAs', 'canActAsAnyParty'],
  readAs: ['canReadAs', 'canActAs', 'canActAsAnyParty', 'canReadAsAnyParty'],
  executeAs: ['canExecuteAs', 'canActAs', 'canActAsAnyParty', 'canExecuteAsAnyParty'],
};

function isMet(need: Need, { user, rights }: UserRecord): boolean {
  if ('userId' in need && (need.userId || user.id) === user.id) return true;
  return rights.some(
    ({ kind }) =>
      SUFFICIENT[need.right]?.includes(kind.case) &&
      (!(kind.value && 'party' in kind.value) ||
        ('party' in need && need.party === kind.value.party)),
  );
}

function complaintAbout(need: Need, userId: string): string {
  if ('userId' in need)
    return `Claims are only valid for userId '${userId}', actual userId is '${need.userId}'.`;
  if ('party' in need)
    return `Claims do not authorize to ${need.right.replace('As', ' as')} party '${need.party}'`;
  return need.right !== 'readAsAnyParty'
    ? 'Claims do not authorize the use of administrative services.'
    : 'Claims do not authorize to read data as any party (super-reader wildcard)';
}

/** Ends a stream when its token expires or its user changes, so that the client asks again. */
async function watchStream(
  node: Participant,
  record: UserRecord,
  { expiresAt }: VerifiedToken,
  call: Call,
): Promise<void> {
  const isStale = (): boolean => node.state.users.get(record.user.id) !== record;
  while (!isStale()) {
    const left = expiresAt === undefined ? undefined : expiresAt - Date.now();
    if (left !== undefined && left <= 0)
      throw contention('ACCESS_TOKEN_EXPIRED', 'JWT token has expired.');
    await node.ledger.changed(call.signal, left && Math.min(left, 60_000), isStale);
  }
  throw contention('STALE_STREAM_AUTHORIZATION', 'Stale stream authorization. Retry quickly.');
}

const NO_TOKEN = 'The command is missing a (valid) JWT token';

const verified = new WeakMap<Call, Promise<VerifiedToken>>();

function verifiedOnce(
  node: Participant,
  verify: TokenVerifier,
  call: Call,
): Promise<VerifiedToken> {
  const bearer = /^Bearer (.+)$/.exec(call.authorization ?? '')?.[1];
  if (!bearer) return Promise.reject(new Error(NO_TOKEN));
  if (!verified.has(call)) verified.set(call, verify(bearer, node.id));
  return verified.get(call)!;
}

function tokenOf(node: Participant, verify: TokenVerifier, call: Call): Promise<VerifiedToken> {
  return verifiedOnce(node, verify, call).catch((error: unknown) => {
    throw refusal(node.name, 'UNAUTHENTICATED', messageOf(error), call);
  });
}

/** The participant's own key is tried first, and then the provider that the token names as its issuer. */
const withProviders =
  (node: Participant, verify: TokenVerifier): TokenVerifier =>
  (token, participantId) =>
    verify(token, participantId).catch(async (error: unknown) => {
      const { identityProviders } = node.state;
      if (identityProviders.size === 0) throw error;
      const { verifyProviderToken } = await import('./provider-tokens');
      const found = await verifyProviderToken(
        identityProviders.values(),
        token,
        participantId,
        verify.maxLifetime,
      );
      if (!found) throw error;
      return found;
    });

/** A request that names no provider is about the token's. */
function keepToProvider(
  node: Participant,
  method: DescMethod,
  request: AnyRequest,
  record: UserRecord,
  call: Call,
): void {
  const scope = scopeOf(method.input, request);
  if (!scope) return;
  const own = record.user.identityProviderId;
  const isAdmin = isMet({ right: 'admin' }, record);
  if (!isAdmin) scope.identityProviderId ||= own;
  if (own && scope.identityProviderId !== own) {
    const cause = `identity_provider_id from the request \`${scope.identityProviderId}\` does not match the token's`;
    throw refusal(node.name, 'PERMISSION_DENIED', cause, call);
  }
  if (!isAdmin) checkPartiesInScope(node, request, scope.identityProviderId ?? '');
}

export function adminGuard(node: Participant, verify: TokenVerifier): Guard {
  return async (method, _request, call) => {
    if (isOpen(method) || (await tokenOf(node, verify, call)).privileged) return;
    throw refusal(node.name, 'UNAUTHENTICATED', 'The Admin API takes only privileged tokens', call);
  };
}

function userOfToken(node: Participant, token: VerifiedToken, call: Call): UserRecord {
  const { userId, identityProviderId = '' } = token;
  const denied = (cause: string): Error => refusal(node.name, 'PERMISSION_DENIED', cause, call);
  const record = node.state.users.get(userId);
  if (!record) {
    throw denied(
      `Could not resolve is_deactivated status for user '${userId}' due to 'UserNotFound(${userId})'`,
    );
  }
  if (record.user.isDeactivated) throw denied(`User ${userId} is deactivated`);
  if (record.user.identityProviderId === identityProviderId) return record;
  throw denied('User is assigned to another identity provider');
}

export function ledgerGuard(node: Participant, ownVerifier: TokenVerifier): Guard {
  const verify = withProviders(node, ownVerifier);
  const guard: Guard = async (method, request, call) => {
    if (isOpen(method)) return;
    const token = await tokenOf(node, verify, call);
    const { userId } = token;
    if (token.privileged) {
      call.userId = userId || undefined;
      return;
    }
    const record = userOfToken(node, token, call);
    const unmet = needsOf(method, request as AnyRequest).find((need) => !isMet(need, record));
    if (unmet) throw refusal(node.name, 'PERMISSION_DENIED', complaintAbout(unmet, userId), call);
    keepToProvider(node, method, request as AnyRequest, record, call);
    call.userId = userId;
    if (method.methodKind === 'server_streaming') {
      watchStream(node, record, token, call).catch((reason: unknown) => call.abort(reason));
    }
  };
  guard.admit = async (call) => {
    const token = await verifiedOnce(node, verify, call).catch(() => undefined);
    if (token && !token.privileged) userOfToken(node, token, call);
  };
  return guard;
}
