// The embedded network as a user runs it.
import { afterAll, expect, test } from 'vitest';
import { CommandSubmissionService } from '#proto/ledger';
import { connect } from '../../src/core/client';
import { createPing } from '../../src/workflows/commands/ping';
import { Stage } from '../conformance/stage';
import { runCli, scratchFolder } from '../support/cli';
import { testPort } from '../support/private-canton';

const home = scratchFolder();
const cli = (line: string) => runCli([...line.split(' '), '--json'], { home });
afterAll(() => cli('down'));

test('it starts, is held, goes back to a snapshot, and keeps its parties over a reset', async () => {
  const started = (await cli(`up --static-time --port ${testPort()}`)).json;
  const network = connect({ ...started, name: 'default' });
  const stage = new Stage(network);
  const alice = await stage.party('alice');
  await stage.submit(alice, createPing(alice));
  expect((await cli('snapshot save one')).code).toBe(0);

  expect((await cli('clock set 2030-01-01T00:00:00Z')).json).toEqual({
    now: '2030-01-01T00:00:00Z',
    staticTime: true,
  });
  expect((await cli('clock advance 90m')).json.now).toBe('2030-01-01T01:30:00Z');
  expect((await cli('clock set tomorrow')).code).toBe(2);
  await cli('synchronizer hold');
  await stage.first.ledger
    .service(CommandSubmissionService)
    .submit({ commands: stage.commands(alice, createPing(alice)) });
  const [{ ticket, summary }] = (await cli('synchronizer queue')).json.submissions;
  expect(summary).toBe('create Canton.Internal.Ping:Ping');
  expect((await cli(`synchronizer release ${ticket}`)).json.updateId).toMatch(/^1220/);
  expect((await cli('synchronizer resume')).json).toEqual({ released: [] });
  expect(await stage.activeIds(alice)).toHaveLength(2);

  expect((await cli('snapshot restore one --yes')).code).toBe(0);
  expect(await stage.activeIds(alice)).toHaveLength(1);

  const reset = (await cli('reset --yes')).json;
  network.close();
  expect([reset.participants, reset.synchronizers]).toEqual([
    started.participants,
    started.synchronizers,
  ]);
  expect(await stage.activeIds(alice)).toEqual([]);
  await stage.submit(alice, createPing(alice));
  network.close();
});
