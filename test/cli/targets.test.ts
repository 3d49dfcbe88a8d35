// A command acts on what the user meant, and its advice leads somewhere.
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { listen, LOOPBACK } from '../../src/core/base/listen';
import { shortId } from '../../src/core/canton/ids';
import { runCli, scratchFolder } from '../support/cli';

const home = scratchFolder();
const cli = (line: string) => runCli([...line.split(' '), '--json'], { home });
const save = (name: string, json: object) => writeFileSync(join(home, name), JSON.stringify(json));
let other: ReturnType<typeof JSON.parse>;

beforeAll(async () => {
  const networks = { own: { storage: 'memory', auth: { algorithm: 'HS256' } } };
  save('canton-workbench.json', { networks, parties: ['ann', 'bob'] });
  await cli('up');
  other = (await cli('up other --storage memory')).json;
});
afterAll(() => cli('down --all'));

test('a network that the project does not declare is warned of, and not taken for its own', async () => {
  expect(other.warnings).toEqual([expect.stringContaining('declares own, not other')]);
  expect((await cli('party list')).stdout).toContain('ann::');
});

test('an option that drops a value says so', async () => {
  const { stderr } = await cli('status --network other --network own');
  expect(stderr).toContain('--network takes one value');
});

const ping = (more = {}, initiator = 'ann') => ({
  actAs: [initiator],
  commands: [
    {
      CreateCommand: {
        templateId: '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping',
        createArguments: { id: 'p', initiator, responder: 'bob' },
      },
    },
  ],
  ...more,
});

async function newPing() {
  save('ping.json', ping());
  return /"contractId": ?"(\w+)"/.exec((await cli('tx submit ping.json')).stdout)![1];
}

test("signing asks the project's network for the party's keys, though two run", async () => {
  await cli('party onboard eve');
  await cli('party rotate eve');
  // Only the network now knows the new key, as when a colleague has made the change.
  rmSync(join(home, 'parties'), { recursive: true });
  save('eve.json', ping({}, 'eve'));
  await cli('tx prepare eve.json --out eve.tx');
  const [{ party, keys }] = (await cli('tx sign eve.tx --out signed.tx')).json.signing;
  expect(keys).toMatchObject([{ signed: true }]);
  expect(party).not.toContain(keys[0].fingerprint);
});

test('a choice is exercised as every party that is named', async () => {
  const { code, stderr } = await cli(
    `contracts exercise ${await newPing()} Respond --as bob --as ann`,
  );
  expect([code, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
});

test('a file of commands takes a contract id as it is printed', async () => {
  const exercise = {
    templateId: '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping',
    contractId: shortId(await newPing()),
    choice: 'Respond',
    choiceArgument: {},
  };
  save('short.json', { actAs: ['bob'], commands: [{ ExerciseCommand: exercise }] });
  expect((await cli('tx submit short.json')).code).toBe(0);
});

test("a user id that is not the token's is named", async () => {
  save('other.json', ping({ userId: 'someone-else' }));
  expect((await cli('tx submit other.json')).json.error.message).toMatch(
    /someone-else.*participant_admin/,
  );
});

test('a token that lives too long is named when it is minted, refused and checked', async () => {
  const minted = await cli('token mint participant_admin --valid-for 1h');
  expect(minted.stderr).toMatch(/will refuse.*5 minutes/);
  save('long.json', { access_token: minted.json.token, token_type: 'Bearer' });
  const { ledgerApi } = (await cli('status own')).json.participants[0];
  const refused = await cli(`up far --no-project --ledger-api ${ledgerApi} --token-file long.json`);
  expect(refused.json.error.wayOut).toContain('5 minutes');
  const { json } = await cli('token check long.json --network far');
  expect(json).toMatchObject({ accepted: false, summary: expect.stringContaining('5 minutes') });
});

test('naming two networks says which one is taken', async () => {
  const { json, stderr } = await cli('status own --network other');
  expect([json.name, stderr]).toEqual(['own', expect.stringContaining('on own and not on other')]);
});

test('a taken port gives way to one that the system does not lend out', async () => {
  const [holder, server] = [createServer(), createServer()];
  onTestFinished(() => [holder, server].forEach((each) => each.close()));
  await once(holder.listen(0, LOOPBACK), 'listening');
  expect(await listen(server, (holder.address() as { port: number }).port)).toBeLessThan(32_768);
});
