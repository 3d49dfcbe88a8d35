import { beforeAll, expect, test } from 'vitest';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { onEveryLedger, unique } from '../support/ledgers';
import { outcomeOf, Stage } from './stage';

onEveryLedger('parties and users', (network) => {
  const parties = (name?) => network().participant(name).ledger.service(PartyManagementService);
  const users = () => network().participant().ledger.service(UserManagementService);
  const allocate = (more) =>
    parties().allocateParty({ synchronizerId: network().synchronizer().id, ...more });
  const actAs = (party) => ({ kind: { case: 'canActAs', value: { party } } });
  const id = unique('user');
  let alice;

  beforeAll(async () => {
    alice = await new Stage(network()).party('alice');
    await users().createUser({
      user: { id, metadata: { annotations: { kept: 'a', dropped: 'b' } } },
    });
  });

  test.for([
    [
      'a party twice',
      () => allocate({ partyIdHint: alice.split('::')[0] }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a malformed hint',
      () => allocate({ partyIdHint: 'a!b' }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a hint with the delimiter',
      () => allocate({ partyIdHint: 'a::b' }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a long hint',
      () => allocate({ partyIdHint: 'a'.repeat(186) }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a party on an unknown synchronizer',
      () => allocate({ synchronizerId: alice }),
      'FAILED_PRECONDITION NOT_CONNECTED_TO_SYNCHRONIZER',
    ],
    [
      'a party for an unknown user',
      () => allocate({ userId: unique('nobody') }),
      'NOT_FOUND USER_NOT_FOUND',
    ],
    [
      'an unknown identity provider',
      () => allocate({ identityProviderId: 'other' }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a page that is too large',
      () => parties().listKnownParties({ pageSize: 10_001 }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a malformed page token',
      () => parties().listKnownParties({ pageToken: '!!' }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'details of an unknown party',
      () =>
        parties().updatePartyDetails({
          partyDetails: { party: `x${alice}` },
          updateMask: { paths: ['local_metadata'] },
        }),
      'NOT_FOUND PARTY_NOT_FOUND',
    ],
    [
      'a user twice',
      () => users().createUser({ user: { id } }),
      'ALREADY_EXISTS USER_ALREADY_EXISTS',
    ],
    [
      'a malformed user',
      () => users().createUser({ user: { id: 'a b' } }),
      'INVALID_ARGUMENT INVALID_FIELD',
    ],
    [
      'a malformed annotation',
      () =>
        users().createUser({ user: { id: unique('u'), metadata: { annotations: { '-a': 'b' } } } }),
      'INVALID_ARGUMENT INVALID_ARGUMENT',
    ],
    [
      'a right to an unknown party',
      () => users().grantUserRights({ userId: id, rights: [actAs(`x${alice}`)] }),
      'OK',
    ],
    [
      'an unknown user',
      () => users().getUser({ userId: unique('nobody') }),
      'NOT_FOUND USER_NOT_FOUND',
    ],
    ['no user', () => users().getUser({}), 'INVALID_ARGUMENT INVALID_TOKEN'],
    [
      'an empty mask',
      () => users().updateUser({ user: { id }, updateMask: {} }),
      'INVALID_ARGUMENT INVALID_USER_UPDATE_REQUEST',
    ],
    [
      'an unknown field',
      () => users().updateUser({ user: { id }, updateMask: { paths: ['age'] } }),
      'INVALID_ARGUMENT INVALID_USER_UPDATE_REQUEST',
    ],
    [
      'a stale update',
      () =>
        users().updateUser({
          user: { id, metadata: { resourceVersion: '99' } },
          updateMask: { paths: ['metadata'] },
        }),
      'ABORTED CONCURRENT_USER_UPDATE_DETECTED',
    ],
  ])('answers %s', async ([, call, expected]) => {
    expect(await outcomeOf(call())).toBe(expected);
  });

  test('every participant knows a party, and only its host calls it local', async () => {
    const listed = async (name) =>
      (await parties(name).listKnownParties({ filterParty: alice })).partyDetails;
    expect(await listed('participant1')).toMatchObject([{ party: alice, isLocal: true }]);
    expect(await listed('participant2')).toMatchObject([{ party: alice, isLocal: false }]);
  });

  test('parties come in pages, in order', async () => {
    const filterParty = unique('paged');
    const made = [];
    for (const suffix of ['b', 'a'])
      made.unshift((await allocate({ partyIdHint: filterParty + suffix })).partyDetails.party);
    const one = await parties().listKnownParties({ filterParty, pageSize: 1 });
    const two = await parties().listKnownParties({
      filterParty,
      pageSize: 1,
      pageToken: one.nextPageToken,
    });
    expect([...one.partyDetails, ...two.partyDetails].map(({ party }) => party)).toEqual(made);
  });

  test('an update changes what its mask names, and an empty annotation is removed', async () => {
    const { user } = await users().updateUser({
      user: {
        id,
        primaryParty: alice,
        isDeactivated: true,
        metadata: { annotations: { dropped: '', added: 'c' } },
      },
      updateMask: { paths: ['primary_party', 'metadata.annotations'] },
    });
    expect(user).toMatchObject({
      primaryParty: alice,
      isDeactivated: false,
      metadata: { resourceVersion: '1' },
    });
    expect(user.metadata.annotations).toEqual({ kept: 'a', added: 'c' });
  });

  test('rights are granted once, also with a new party, and revoked', async () => {
    const userId = unique('holder');
    await users().createUser({ user: { id: userId } });
    const { partyDetails } = await allocate({ partyIdHint: unique('own'), userId });
    const rights = [actAs(partyDetails.party), actAs(alice)];
    expect((await users().grantUserRights({ userId, rights })).newlyGrantedRights).toMatchObject([
      rights[1],
    ]);
    expect(
      (await users().revokeUserRights({ userId, rights: [rights[0]] })).newlyRevokedRights,
    ).toMatchObject([rights[0]]);
    expect((await users().listUserRights({ userId })).rights).toMatchObject([rights[1]]);
    await users().deleteUser({ userId });
    expect(await outcomeOf(users().listUserRights({ userId }))).toBe('NOT_FOUND USER_NOT_FOUND');
  });
});
