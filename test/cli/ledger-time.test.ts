import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli, scratchFolder } from '../support/cli';
import { testPort } from '../support/private-canton';

const home = scratchFolder();
const cli = (line: string, input?: string) =>
  runCli([...line.split(' '), '--json'], { home, input });

const ping = JSON.stringify({
  actAs: ['alice'],
  commands: [
    {
      CreateCommand: {
        templateId: '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping',
        createArguments: { id: 'hello', initiator: 'alice', responder: 'alice' },
      },
    },
  ],
});

beforeAll(async () => {
  await cli(`up --static-time --port ${testPort()}`);
  await cli('clock set 2000-01-01T00:00:00Z');
  await cli('party onboard alice');
});
afterAll(() => cli('down'));

test('--valid-for counts from ledger time', async () => {
  const prepared = await cli('tx prepare - --valid-for 10m --out ping.tx', ping);
  expect(prepared.stdout + prepared.stderr).not.toContain('Warning');
  expect((await cli('tx inspect ping.tx')).json.time.maxRecordTime).toMatch(/^2000-01-01T00:10:00/);
  await cli('clock advance 11m');
  expect((await cli('tx execute ping.tx --sign')).json.error.message).toContain('had passed');
});

test('an age counts from ledger time, so younger history is not pruned', async () => {
  await cli('clock advance 1h');
  expect((await cli('prune participant --before 7d --yes')).json.prunedUpTo).toBe('1');
  expect((await cli('prune participant --before 30m --yes')).json.prunedUpTo).toBe('2');
});

test("`tx inspect` sees an expiry that this machine's clock has not reached", async () => {
  await cli(`clock set ${new Date().toISOString()}`);
  await cli('tx prepare - --valid-for 1h --out later.tx', ping);
  expect((await cli('tx inspect later.tx')).json.warnings).toEqual([]);
  await cli('clock advance 2h');
  expect((await cli('tx inspect later.tx')).json.warnings).toEqual([
    expect.stringContaining('Its time ran out'),
  ]);
});
