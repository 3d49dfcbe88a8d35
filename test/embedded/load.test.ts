// The limits that keep one client from exhausting the ledger. `npm run bench -- load` has the times.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as api from '#proto/ledger';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { SimulatorService } from '#proto/workbench';
import { readTransaction } from '../../src/core/client/read-transaction';
import { uploadDar } from '../../src/workflows/packages';
import { holdSynchronizer, resumeSynchronizer } from '../../src/workflows/simulator';
import { journalFile } from '../../src/embedded/state/files';
import {
  ACS_DELTA,
  asParties,
  failureOf,
  only,
  outcomeOf,
  Stage,
  USER,
} from '../conformance/stage';
import { CHECKPOINT_DELAY_MS } from '../../src/embedded/events/follow';
import { loopAs, loopsDar } from '../support/daml/loops';
import { eventually } from '../support/eventually';
import { ledgerPerTest } from './support';
import { scratchFolder } from '../support/cli';

const { start, staged } = ledgerPerTest();
const folder = scratchFolder();

const actAs = (party: string) => ({ kind: { case: 'canActAs' as const, value: { party } } });
const rights = (count: number) => Array.from({ length: count }, (_, at) => actAs(`party${at}`));

async function withLoops(options = {}) {
  const ledger = await staged(options);
  await uploadDar(ledger.network.participants, loopsDar().bytes);
  const run = (choice: string, n: number) =>
    ledger.stage.submit(ledger.alice, loopAs(ledger.alice, choice, n));
  return { ...ledger, run };
}

test('long commands that wait for each other all finish, and print their trace once', async () => {
  const { run, log } = await withLoops();
  const sums = await Promise.all([100_000, 200_000, 300_000].map((n) => run('Sum', n)));
  expect(sums.map(({ events }) => events[1].event.value.exerciseResult.sum.value)).toEqual([
    5_000_050_000n,
    20_000_100_000n,
    45_000_150_000n,
  ]);
  await run('Chatter', 7);
  await eventually(() => expect(log().match(/tracelog\] again/g)).toHaveLength(7));
});

test('commands that trace without measure share one bound on the log', async () => {
  const { run, log, loggedBytes } = await withLoops();
  await Promise.all([1, 2, 3].map(() => run('Chatter', 50_000)));
  await eventually(() => expect(log()).toContain('The rest is left out'));
  expect(loggedBytes()).toBeLessThan(1.5 * 2 ** 20);
});

test('a value that no ledger could hold is refused, and the ledger goes on', async () => {
  const { run } = await withLoops();
  expect((await failureOf(run('Share', 45)))?.rejection.nodeMessage).toContain('too large a value');
  const { events } = await run('Range', 5000);
  expect(events[1].event.value.exerciseResult.sum.value.elements).toHaveLength(5000);
});

test.each([
  ['recursions', 'Nest', 1024],
  ['recursions', 'Nest', 192],
  ['loops that keep what they make', 'Hoard', 192],
])(
  'four endless %s (%s) are rejected on a heap of %i MB, and the ledger goes on',
  async (_what, choice, heap) => {
    const { run } = await withLoops({ nodeFlags: [`--max-old-space-size=${heap}`] });
    const failures = await Promise.all([1, 2, 3, 4].map(() => failureOf(run(choice, -1))));
    for (const failure of failures) {
      expect(failure?.errorId).toBe('INTERPRETATION_TIME_EXCEEDED');
      if (heap < 1024) expect(failure?.rejection.nodeMessage).toContain('needs more memory');
    }
    expect(await outcomeOf(run('Sum', 100_000))).toBe('OK');
  },
  300_000,
);

test('a transaction of many nodes outlives a crash, queued or committed, and a revert', async () => {
  const options = { folder: join(folder, 'large') };
  const first = await staged(options);
  const { alice, stage } = first;
  await holdSynchronizer(first.network);
  const coin = stage.create('Coin', { issuer: alice, owner: alice, amount: 1n });
  const commands = { userId: 'ann', commandId: 'large', actAs: [alice] };
  await stage.first.ledger
    .service(api.CommandSubmissionService)
    .submit({ commands: { ...commands, commands: Array(600).fill(coin) } });
  await first.stop('SIGKILL');
  const second = await start(options);
  await resumeSynchronizer(second.network);
  const again = new Stage(second.network);
  const { updateId } = await again.submit(alice, Array(600).fill(coin));
  const ids = await again.activeIds(alice);
  expect(new Set(ids).size).toBe(1200);
  await second.stop('SIGKILL');
  const third = await start(options);
  expect(await new Stage(third.network).activeIds(alice)).toEqual(ids);
  const simulator = ({ network }) => network.participant().admin.service(SimulatorService);
  await simulator(third).saveSnapshot({ name: 'large' });
  await third.stop();
  const fourth = await start(options);
  await simulator(fourth).revert({ name: 'large' });
  const last = new Stage(fourth.network);
  const { events } = await readTransaction(last.first, { updateId }, { parties: [alice] });
  expect(events.map(({ event }) => event.value.contractId)).toEqual(ids.slice(600));
});

test('a grant journals only its rights, which outlive a restart', async () => {
  const first = await start({ folder });
  const users = (ledger = first) =>
    ledger.network.participant().ledger.service(UserManagementService);
  const size = () => statSync(journalFile(first.config.dataFolder)).size;
  await users().createUser({ user: { id: 'ann' }, rights: rights(900) });
  const before = size();
  await users().grantUserRights({ userId: 'ann', rights: [actAs('party0'), actAs('new')] });
  await users().revokeUserRights({ userId: 'ann', rights: [actAs('party1')] });
  expect(size() - before).toBeLessThan(1000);
  await first.stop();
  const held = (await users(await start({ folder })).listUserRights({ userId: 'ann' })).rights;
  expect(held).toMatchObject([actAs('party0'), ...rights(900).slice(2), actAs('new')]);
});

test('an allocation for a user with no room for another right makes no party', async () => {
  const { ledger } = (await start()).network.participant();
  const [users, parties] = [
    ledger.service(UserManagementService),
    ledger.service(PartyManagementService),
  ];
  const tooMany = 'FAILED_PRECONDITION TOO_MANY_USER_RIGHTS';
  expect(await outcomeOf(users.createUser({ user: { id: 'ann' }, rights: rights(4000) }))).toBe(
    tooMany,
  );
  await users.createUser({ user: { id: 'ann' }, rights: rights(1000) });
  expect(await outcomeOf(parties.allocateParty({ partyIdHint: 'late', userId: 'ann' }))).toBe(
    tooMany,
  );
  expect((await parties.listKnownParties({ filterParty: 'late' })).partyDetails).toEqual([]);
});

test('pages of users and parties follow what is added and deleted between them', async () => {
  const { network, stage } = await staged({ synchronizers: 2 });
  const { ledger } = network.participant();
  const users = ledger.service(UserManagementService);
  const page = async (pageToken = '') => {
    const { users: found, nextPageToken } = await users.listUsers({ pageSize: 2, pageToken });
    return [found.map(({ id }) => id).join(), nextPageToken];
  };
  for (const id of ['d', 'a', 'c']) await users.createUser({ user: { id } });
  const [first, token] = await page();
  expect(first).toBe('a,c');
  await users.createUser({ user: { id: 'cc' } });
  expect((await page(token))[0]).toBe('cc,d');
  await users.deleteUser({ userId: 'cc' });
  await users.createUser({ user: { id: 'e' } });
  expect((await page(token))[0]).toBe('d,e');

  const places = [[stage.there], [stage.here], [stage.here, stage.there]];
  const wanted = [];
  for (const [at, where] of places.entries())
    wanted.push(await stage.party(`b${at}`, stage.first, where));
  const listed = [];
  let pageToken = '';
  do {
    const next = await ledger
      .service(PartyManagementService)
      .listKnownParties({ filterParty: 'b', pageSize: 1, pageToken });
    listed.push(...next.partyDetails.map(({ party }) => party));
    pageToken = next.nextPageToken;
  } while (pageToken);
  expect(listed).toEqual(wanted);
});

test('no checkpoint repeats the offset of a completion', async () => {
  const { stage, alice } = await staged();
  const bob = await stage.party('bob');
  const request = {
    userId: USER,
    parties: [alice],
    beginExclusive: await stage.end(),
  };
  const own = await stage.coin(alice);
  const stream = stage.first.ledger.service(api.CommandCompletionService).completionStream(request);
  const next = async () => {
    const { completionResponse } = (await stream.next()).value;
    return `${completionResponse.case} ${completionResponse.value.offset}`;
  };
  expect(await next()).toBe(`completion ${own.offset}`);
  await new Promise((resolve) => setTimeout(resolve, CHECKPOINT_DELAY_MS + 200));
  const other = await stage.coin(bob);
  expect(await next()).toBe(`offsetCheckpoint ${other.offset}`);
  await stream.return(undefined);
});

test('an idle stream gets what concerns it, and a checkpoint for what it slept through', async () => {
  const { stage, alice } = await staged();
  const bob = await stage.party('bob');
  const coins = only('templateFilter', { templateId: stage.template('Coin') });
  const includeTransactions = { eventFormat: asParties([bob], coins), transactionShape: ACS_DELTA };
  const leaving = new AbortController();
  const stream = stage.first.ledger
    .service(api.UpdateService)
    .getUpdates(
      { beginExclusive: await stage.end(), updateFormat: { includeTransactions } },
      { signal: leaving.signal },
    );
  const seen = [];
  const reading = (async () => {
    for await (const { update } of stream) seen.push(`${update.case} ${update.value.offset}`);
  })().catch(() => {});
  const expected = [];
  for (let round = 0; round < 3; round++) {
    await stage.coin(alice);
    await stage.submit(bob, stage.create('Account', { owner: bob, label: 'not a coin' }));
    expected.push(`transaction ${(await stage.coin(alice, bob)).offset}`);
  }
  await stage.coin(alice);
  const { offset } = await stage.coin(alice);
  await eventually(() => expect(seen.at(-1)).toBe(`offsetCheckpoint ${offset}`));
  expect(seen.filter((line) => line.startsWith('transaction'))).toEqual(expected);
  leaving.abort();
  await reading;
});
