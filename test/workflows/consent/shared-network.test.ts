import { beforeAll, expect, test } from 'vitest';
import { connect } from '../../../src/core/client';
import { changeRights, deleteUser } from '../../../src/workflows/users/users';
import { findPackage, unvetPackage } from '../../../src/workflows/packages';
import * as pruning from '../../../src/workflows/pruning';
import { applyRepair } from '../../../src/workflows/repair';
import { moveClock } from '../../../src/workflows/simulator';
import { DAY } from '../../../src/core/base/time';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder } from '../../support/cli';
import { onEmbedded } from '../../support/ledgers';
import { setUpNotes } from '../contracts/support';

onEmbedded('a shared network', (network) => {
  const home = scratchFolder();
  const cli = (line: string, ...more: string[]) => runCli([...line.split(' '), ...more], { home });
  const schedule = { cron: '0 0 8 L-3 * ?', maxDuration: '1h', retention: '1d' };
  beforeAll(async () => {
    await setUpNotes(network());
    await moveClock(network(), { by: 400n * DAY });
    await attachNetwork(home, { ...network().endpoints, shared: true }, 'devnet');
  });

  test('no workflow takes anything away without its name', async () => {
    const shared = connect({ ...network().endpoints, name: 'devnet', shared: true });
    const [node, synchronizer] = [shared.participant(), shared.synchronizer()];
    const plan = await pruning.planSequencerPrune(synchronizer, undefined);
    const pkg = await findPackage([node], 'operate-notes');
    const other = { confirmed: 'testnet' };
    for (const work of [
      () => pruning.pruneParticipant(node, 1n, other),
      () => pruning.pruneSequencer(synchronizer, plan),
      () => pruning.pruneMediator(synchronizer, 0n),
      () => pruning.pruneOrderer(synchronizer, DAY, 1),
      () => pruning.disableMember(synchronizer, 'PAR::participant2'),
      () => pruning.setSchedule(shared, { role: 'participant' }, schedule),
      () => applyRepair(shared, { operation: 'purge', contractIds: [] }, { digest: '', home }),
      () => unvetPackage([node], pkg),
      () => deleteUser(node, 'participant_admin'),
      () => changeRights(node, 'participant_admin', 'revoke', [{ kind: 'admin' }]),
    ]) {
      await expect(work()).rejects.toThrow('Others rely on devnet');
    }
    shared.close();
  });

  test('--confirm goes on, and --yes still does, with a warning that names it', async () => {
    const prune = (flags: string) => cli(`prune participant --offset ${flags}`);
    expect(await prune('1')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--confirm devnet'),
    });
    const [yes, confirmed] = [await prune('1 --yes'), await prune('2 --confirm devnet')];
    expect([yes.code, confirmed.code]).toEqual([0, 0]);
    expect(yes.stderr).toMatch(/^warning: .*--confirm devnet/);
    expect(confirmed.stderr).not.toContain('warning');
    expect((await cli('dar unvet operate-notes --confirm devnet')).code).toBe(0);
  });

  test('a retention is read before the question is put', async () => {
    const { stderr } = await cli(
      'prune schedule participant --retention banana --cron',
      schedule.cron,
    );
    expect(stderr).toContain('"banana" is not a length of time');
  });

  test('the next runs of a schedule lie ahead of ledger time', async () => {
    const { nextRuns } = (await pruning.setSchedule(network(), { role: 'participant' }, schedule))!;
    expect(Date.parse(nextRuns[0])).toBeGreaterThan(Date.now() + 399 * 86_400_000);
  });
});
