import { UserManagementService, type Right, type User } from '#proto/ledger-admin';
import type { Task } from '../../../core/base/task';
import { isRpcError } from '../../../core/canton/rpc-error';
import { allPages, type Participant } from '../../../core/client';
import type { ScriptUser, UserRight, Users } from '../../../daml/script';
import { requireConsent, type Consent } from '../../consent';

/** The library's constructors have the names of the Ledger API's cases. */
const toWire = ({ kind, party }: UserRight): Pick<Right, 'kind'> => ({
  kind: { case: kind[0].toLowerCase() + kind.slice(1), value: { party } } as Right['kind'],
});

const fromWire = ({ kind: { case: name, value } }: Right): UserRight => ({
  kind: name ? name[0].toUpperCase() + name.slice(1) : '',
  party: value && 'party' in value ? value.party : undefined,
});

const userOf = ({ id, primaryParty }: User): ScriptUser => ({
  id,
  primaryParty: primaryParty || undefined,
});

const unless =
  (errorId: string) =>
  (error: unknown): undefined => {
    if (!isRpcError(error, errorId)) throw error;
  };

const unlessMissing = unless('USER_NOT_FOUND');

export function usersOn(
  participant: Participant,
  { signal, takesOver, ...consent }: Task & Consent & { takesOver?: boolean },
): Users {
  const service = participant.ledger.service(UserManagementService);
  const call = { signal };
  return {
    async create(user, given) {
      const rights = given.map(toWire);
      if (await service.createUser({ user, rights }, call).catch(unless('USER_ALREADY_EXISTS')))
        return user;
      if (!takesOver) return undefined;
      await service.updateUser({ user, updateMask: { paths: ['primary_party'] } }, call);
      await service.grantUserRights({ userId: user.id, rights }, call);
      return user;
    },
    get: (userId) =>
      service.getUser({ userId }, call).then(({ user }) => userOf(user!), unlessMissing),
    delete(userId) {
      requireConsent(participant.network, consent);
      return service.deleteUser({ userId }, call).then(() => true, unlessMissing);
    },
    list: () =>
      allPages(
        (pageToken) => service.listUsers({ pageToken }, call),
        (page) => page.users.map(userOf),
      ),
    rights: (userId) =>
      service
        .listUserRights({ userId }, call)
        .then(({ rights }) => rights.map(fromWire), unlessMissing),
    grant: (userId, rights) =>
      service
        .grantUserRights({ userId, rights: rights.map(toWire) }, call)
        .then(({ newlyGrantedRights }) => newlyGrantedRights.map(fromWire), unlessMissing),
    revoke(userId, rights) {
      requireConsent(participant.network, consent);
      return service
        .revokeUserRights({ userId, rights: rights.map(toWire) }, call)
        .then(({ newlyRevokedRights }) => newlyRevokedRights.map(fromWire), unlessMissing);
    },
  };
}
