// Each test here starts a Canton of its own, so each covers as much as one start can.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SequencerStatusService } from '#proto/admin-sequencer';
import { TimeService } from '#proto/time';
import { toTimestamp } from '../../src/core/base/time';
import { runCli } from '../support/cli';
import { needs } from '../support/outside';
import { hasCanton, startPrivateCanton } from '../support/private-canton';
import { allocate, SLOW, partiesOf, throughSnapshot } from './parties';

needs('CANTON_HOME (real Canton)', hasCanton, 'a local network', () => {
  test('keeps its parties over a kill, and goes back to a snapshot', SLOW, async () => {
    const { manager, name, stop } = await startPrivateCanton();
    onTestFinished(stop, SLOW.timeout);
    await allocate(manager, 'alice');

    process.kill((await manager.get(name)).notes.canton.pid, 'SIGKILL');
    await vi.waitUntil(async () => (await manager.status(name)).state === 'failed', 30_000);
    await manager.up(name);
    await allocate(manager, 'bob');

    await throughSnapshot(manager, name);
    await allocate(manager, 'carol');
    expect(await partiesOf(manager)).toEqual(['alice', 'bob', 'carol']);
  });

  test('has static time, and a console', SLOW, async () => {
    const { manager, home, stop } = await startPrivateCanton({
      staticTime: true,
    });
    onTestFinished(stop, SLOW.timeout);
    const network = await manager.open();
    onTestFinished(() => network.close());
    const time = network.participant().ledger.service(TimeService);
    const newTime = toTimestamp(1_800_000_000_000_000n);
    await time.setTime({ currentTime: (await time.getTime({})).currentTime, newTime });
    expect((await time.getTime({})).currentTime).toEqual(newTime);
    expect(network.lacks('snapshots')).toContain('in memory');

    writeFileSync(
      join(home, 'ask.canton'),
      'println("PV " + sequencer1.physical_synchronizer_id.protocolVersion)',
    );
    const { code, stdout } = await runCli(['console', 'ask.canton'], { home });
    expect([code, stdout]).toEqual([0, expect.stringContaining('PV 35')]);
  });

  test('is founded by script on another protocol version', SLOW, async () => {
    const { manager, stop } = await startPrivateCanton({ storage: 'memory', protocolVersion: 34 });
    onTestFinished(stop, SLOW.timeout);
    const network = await manager.open();
    onTestFinished(() => network.close());
    const { kind } = await network
      .synchronizer()
      .sequencer.service(SequencerStatusService)
      .sequencerStatus({});
    expect(kind.value.physicalSynchronizerId).toMatch(/::34-0$/);
  });
});
