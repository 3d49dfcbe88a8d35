// Rights, with a verifier that takes `user` or `user/lifetime` for a token.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { InteractiveSubmissionService } from '#proto/interactive';
import { StateService, UpdateService, VersionService } from '#proto/ledger';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { connect, type Network } from '../../src/core/client';
import { createPing } from '../../src/workflows/commands/ping';
import { startNetwork } from '../../src/embedded/network';
import { all, asParties, outcomeOf, Stage } from '../conformance/stage';
import { scratchFolder } from '../support/cli';

const keepFolder = scratchFolder();
const logged = vi.hoisted(() => vi.fn());
vi.mock('../../src/embedded/base/log', () => ({ log: logged }));

const opened: Network[] = [];
let running, alice, bob;

function as(token?: string) {
  opened.push(
    connect(running.endpoints, () =>
      token ? { tokens: { token: async () => token } } : undefined,
    ),
  );
  return new Stage(opened.at(-1)!);
}
const users = (token = 'participant_admin') =>
  as(token).first.ledger.service(UserManagementService);
const right = (kind, party?) => ({ kind: { case: kind, value: party ? { party } : {} } });
const ping = (token, party, more = {}) =>
  as(token).submit(party, createPing(party), { userId: '', ...more });

beforeAll(async () => {
  const config = {
    name: 'guarded',
    participants: 1,
    synchronizers: 1,
    staticTime: false,
    keepFolder,
  };
  running = await startNetwork(config, async (token) => {
    const [userId, lifetime] = token.split('/');
    if (userId === 'forged') throw new Error('The signature is wrong');
    return { userId, expiresAt: lifetime ? Date.now() + Number(lifetime) : undefined };
  });
  [alice, bob] = [
    await as('participant_admin').party('alice'),
    await as('participant_admin').party('bob'),
  ];
  await users().createUser({ user: { id: 'actor' }, rights: [right('canActAs', alice)] });
  await users().createUser({ user: { id: 'reader' }, rights: [right('canReadAs', alice)] });
  await users().createUser({ user: { id: 'auditor' }, rights: [right('canReadAsAnyParty')] });
  await users().createUser({
    user: { id: 'retired', isDeactivated: true },
    rights: [right('participantAdmin')],
  });
});
afterAll(() => {
  for (const network of opened) network.close();
  running.stop();
});

const prepare = (token) =>
  as(token)
    .first.ledger.service(InteractiveSubmissionService)
    .prepareSubmission({ commandId: 'c', actAs: [alice], commands: [createPing(alice)] });

test.for([
  [
    'the version, with no token',
    () => as().first.ledger.service(VersionService).getLedgerApiVersion({}),
    'OK',
  ],
  ['the ledger end, with no token', () => as().end(), 'UNAUTHENTICATED'],
  ['a token that the verifier refuses', () => as('forged').end(), 'UNAUTHENTICATED'],
  ['an unknown user', () => as('nobody').end(), 'PERMISSION_DENIED'],
  ['a deactivated user', () => as('retired').end(), 'PERMISSION_DENIED'],
  ['acting as its party', () => ping('actor', alice), 'OK'],
  ['acting as another party', () => ping('actor', bob), 'PERMISSION_DENIED'],
  [
    'reading as another party in a command',
    () => ping('actor', alice, { readAs: [bob] }),
    'PERMISSION_DENIED',
  ],
  ['acting as another user', () => ping('actor', alice, { userId: 'reader' }), 'PERMISSION_DENIED'],
  ['acting with a right to read', () => ping('reader', alice), 'PERMISSION_DENIED'],
  ['acting as an administrator', () => ping('participant_admin', alice), 'PERMISSION_DENIED'],
  ['preparing with a right to read', () => prepare('reader'), 'OK'],
  ['reading its party', () => as('reader').activeIds(alice), 'OK'],
  ['reading another party', () => as('reader').activeIds(bob), 'PERMISSION_DENIED'],
  [
    'reading every party',
    () => as('reader').active({ filtersForAnyParty: {} }),
    'PERMISSION_DENIED',
  ],
  [
    'reading every party, with that right',
    () => as('auditor').active({ filtersForAnyParty: {} }),
    'OK',
  ],
  ['its own rights', () => users('reader').listUserRights({}), 'OK'],
  [
    "another user's rights",
    () => users('reader').listUserRights({ userId: 'actor' }),
    'PERMISSION_DENIED',
  ],
  [
    'granting itself a right',
    () =>
      users('reader').grantUserRights({ userId: 'reader', rights: [right('participantAdmin')] }),
    'PERMISSION_DENIED',
  ],
  [
    'allocating a party',
    () => as('actor').first.ledger.service(PartyManagementService).allocateParty({}),
    'PERMISSION_DENIED',
  ],
])('%s', async ([, call, expected]) => {
  expect(await outcomeOf(call())).toBe(expected);
});

test('the cause of a refusal is only in the log, under its trace id', async () => {
  const { rejection } = await as('forged')
    .first.ledger.service(StateService)
    .getLedgerEnd({})
    .catch((error) => error);
  expect(rejection.nodeMessage).not.toContain('signature');
  expect(logged).toHaveBeenCalledWith(
    'WARN',
    'participant1',
    expect.stringContaining('The signature is wrong'),
    rejection.traceId,
  );
});

test('a stream ends when its token expires, or its rights change', async () => {
  await ping('actor', alice);
  const updateFormat = {
    includeTransactions: { eventFormat: asParties([alice]), transactionShape: 1 },
  };
  const open = (token) =>
    as(token).first.ledger.service(UpdateService).getUpdates({ updateFormat });
  expect(await outcomeOf(all(open('reader/200')))).toBe('ABORTED ACCESS_TOKEN_EXPIRED');
  const stream = open('reader');
  await stream.next();
  await users().revokeUserRights({ userId: 'reader', rights: [right('canReadAs', alice)] });
  expect(await outcomeOf(all(stream))).toBe('ABORTED STALE_STREAM_AUTHORIZATION');
});
