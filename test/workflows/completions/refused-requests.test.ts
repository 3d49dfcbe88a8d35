// With a verifier that takes `token-of-USER` for a token.
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { CommandService } from '#proto/ledger';
import { UserManagementService } from '#proto/ledger-admin';
import { RejectionService, SimulatorService } from '#proto/workbench';
import { connect, type Network } from '../../../src/core/client';
import { startNetwork } from '../../../src/embedded/network';
import { createPing } from '../../../src/workflows/commands';
import { watchCompletions, type CompletionView } from '../../../src/workflows/completions';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { send } from '../../support/json-api';

vi.mock('../../../src/embedded/base/log', () => ({ log: () => {} }));

const SUBMIT = 'POST /v2/commands/submit-and-wait';
const PATIENCE = { timeout: 30_000 };
const opened: Network[] = [];
let running, alice: string;

function as(user: string) {
  const tokens = { token: async () => `token-of-${user}` };
  opened.push(connect(running.endpoints, () => ({ tokens })));
  return opened.at(-1)!.participant();
}
const post = (body, call = SUBMIT, user = 'app') =>
  send(running.endpoints.participants[0].jsonApi, call, body, {
    authorization: `Bearer token-of-${user}`,
  });
const list = async (user = 'participant_admin') =>
  (await as(user).ledger.service(RejectionService).listRefusedRequests({})).requests;

function ping(fields = {}, more = {}) {
  const CreateCommand = {
    templateId: '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping',
    createArguments: { id: 'a', initiator: alice, responder: alice, ...fields },
  };
  return { commandId: 'mine', actAs: [alice], commands: [{ CreateCommand }], ...more };
}

beforeAll(async () => {
  const config = { name: 'guarded', participants: 1, synchronizers: 1, staticTime: false };
  running = await startNetwork(config, async (token) => ({
    userId: token.slice('token-of-'.length),
  }));
  const admin = as('participant_admin');
  alice = await allocateLocalParty(admin, 'alice');
  const users = admin.ledger.service(UserManagementService);
  const rights = [{ kind: { case: 'canActAs' as const, value: { party: alice } } }];
  await users.createUser({ user: { id: 'app' }, rights });
  await users.grantUserRights({ userId: 'participant_admin', rights });
});
afterAll(() => {
  for (const network of opened) network.close();
  running.stop();
});

const ARGUMENTS = 'commands[0].CreateCommand.createArguments';

test.for([
  ['no JSON', () => '{"commandId": ', '', ''],
  ['no object', () => 'null', '', ''],
  ['a missing member', () => ping({}, { commandId: undefined }), 'commandId', ''],
  ['a member of another type', () => ping({}, { actAs: alice }), 'actAs', 'mine'],
  ['no acting party', () => ping({}, { actAs: [] }), 'act_as/actAs', 'mine'],
  ['a missing Daml field', () => ping({ id: undefined }), `${ARGUMENTS}.id`, 'mine'],
  ['an unknown Daml field', () => ping({ idd: 'a' }), `${ARGUMENTS}.idd`, 'mine'],
  ['a Daml field of another type', () => ping({ id: 5 }), `${ARGUMENTS}.id`, 'mine'],
] as const)('a body with %s is listed with its field', async ([, body, field, commandId]) => {
  const before = (await list()).length;
  expect((await post(body())).status).not.toBe(200);
  expect((await list()).slice(before)).toMatchObject([{ call: SUBMIT, field, commandId }]);
});

test('a watch reports those of both transports, and a command that ran only as a command', async () => {
  const seen: CompletionView[] = [];
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  await new Promise((onStarted, reject) => {
    const onCompletion = (view: CompletionView) => seen.push(view);
    const options = { signal: controller.signal, refusedRequests: true, onStarted, onCompletion };
    watchCompletions(as('participant_admin'), options).catch(reject);
  });
  await post(ping({ initiator: 'bob::1220' }, { commandId: 'ran' }));
  await post('{', 'POST /v2/state/active-contracts');
  await post(ping(), SUBMIT, 'nobody');
  const commands = { actAs: [alice], commands: [createPing(alice)] };
  await expect(
    as('app').ledger.service(CommandService).submitAndWait({ commands }),
  ).rejects.toThrow();
  await expect.poll(() => seen.length, PATIENCE).toBeGreaterThanOrEqual(3);
  expect(seen).toMatchObject([
    { commandId: 'ran', summary: 'create Ping' },
    { request: { call: SUBMIT }, error: { code: 'PERMISSION_DENIED' } },
    {
      userId: 'app',
      actAs: [alice],
      request: { call: 'CommandService/SubmitAndWait', field: 'command_id' },
      error: { code: 'MISSING_FIELD' },
    },
  ]);
});

test('only administrators are told', async () => {
  await expect(list('app')).rejects.toMatchObject({ status: 'PERMISSION_DENIED' });
});

test('no token and no control character is kept, wherever the app put it', async () => {
  const jwt = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhIn0.c2lnbmF0dXJl';
  await post(ping({ [jwt]: 1 }, { commandId: 'token-of-app', userId: 'a\u001b[2Jb' }));
  const last = (await list()).at(-1)!;
  expect(last).toMatchObject({
    commandId: '[hidden]',
    userId: 'a [2Jb',
    field: `${ARGUMENTS}.[hidden]`,
  });
  expect(last.status!.message).toContain('Unexpected fields: [hidden]');
});

test('the list is bounded in number and size, and a revert empties it', async () => {
  const simulator = as('participant_admin').admin.service(SimulatorService);
  await simulator.saveSnapshot({ name: 'before' });
  for (let count = 0; count < 101; count++) await post('{');
  const long = 'x'.repeat(20_000);
  await post(ping({ [long]: 1 }, { commandId: long, actAs: Array(50).fill(alice) }));
  const all = await list();
  expect(all).toHaveLength(100);
  expect(all[99].commandId).toMatch(/^x{255}\.\.\.$/);
  expect(JSON.stringify({ ...all[99], time: 0 }).length).toBeLessThan(3000);
  await simulator.revert({ name: 'before' });
  expect(await list()).toEqual([]);
});
