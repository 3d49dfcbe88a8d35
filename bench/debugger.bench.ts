import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, type Network } from '../src/core/client';
import { RUN_TREE_EVENT } from '../src/debugger/run-tree';
import { amuletPayment } from '../test/debugger/amulet';
import { Client } from '../test/debugger/client';
import { choiceStatements, publicDars } from '../test/debugger/placements';
import { shopDar } from '../test/debugger/shop';
import { stageOn } from '../test/debugger/stage';
import { attachNetwork } from '../test/support/attach';
import { startEmbeddedLedger } from '../test/support/embedded-ledger';
import { hasDars } from '../test/support/outside';
import { elapsedMs, median, type Bench, type Benchmark } from './harness';

/** `fib 26` runs 1.2 million statements. */
const UP_TO = 26;

async function firstStop(bench: Bench, network: Network, home: string): Promise<void> {
  const commands = (await amuletPayment(network)).json('5');
  const [fromLaunch, fromSpawn]: number[][] = [[], []];
  for (let run = 0; run < 5; run++) {
    const { client, exited } = Client.spawn(home);
    const starting = await elapsedMs(() => client.initialize());
    const launching = await elapsedMs(async () => {
      await client.request('launch', { commands, stopOnEntry: true });
      await client.go();
    });
    fromLaunch.push(launching);
    fromSpawn.push(starting + launching);
    await client.request('disconnect');
    await exited;
  }
  for (const [from, times] of [
    ['the launch request, with nothing cached', fromLaunch],
    ['the start of a new adapter process', fromSpawn],
  ] as const) {
    const name = `first stop in an Amulet transfer, from ${from}`;
    bench.report({ name, unit: 'ms', ours: median(times), goal: { atMost: 1000 } });
  }
}

async function steps(bench: Bench, network: Network, home: string): Promise<void> {
  const stage = await stageOn(network, shopDar(), 'Shop:Till');
  const till = await stage.contract({ owner: stage.alice, count: 0 });
  const commands = stage.exercise(till, 'Count', { upTo: UP_TO });
  const { client, exited } = Client.spawn(home);
  const recorded = await elapsedMs(async () =>
    (await client.launch({ commands, stopOnEntry: true })).go(),
  );
  const count = client.latest(RUN_TREE_EVENT).length.toLocaleString('en-US');
  bench.report({ name: `first stop in a run of ${count} steps`, unit: 'ms', ours: recorded });

  // With the stack and the variables, as the editor asks for them at each stop.
  const timed = (move: string): Promise<number> =>
    elapsedMs(async () => {
      await client.go(move);
      await client.variables();
    });
  const pairs = async (name: string, forwards: string): Promise<void> => {
    const [ahead, back]: number[][] = [[], []];
    for (let run = 0; run < 15; run++) {
      ahead.push(await timed(forwards));
      back.push(await timed('stepBack'));
    }
    bench.report({
      name: `${name}, forwards`,
      unit: 'ms',
      ours: median(ahead),
      goal: { atMost: 50 },
    });
    bench.report({ name: `${name}, back`, unit: 'ms', ours: median(back), goal: { atMost: 50 } });
  };
  await client.go('next');
  await pairs('a step over all of them', 'next');
  for (let depth = 0; depth < 30; depth++) await client.go('stepIn');
  await pairs('a single step among them', 'stepIn');
  await client.request('disconnect');
  await exited;
}

const benchmark: Benchmark = async (bench) => {
  const home = mkdtempSync(join(tmpdir(), 'workbench-'));
  const ledger = await startEmbeddedLedger({ participants: 1, synchronizers: 1 });
  const network = connect(ledger.endpoints);
  try {
    await attachNetwork(home, ledger.endpoints);
    await steps(bench, network, home);
    if (!hasDars)
      return bench.skip('the Amulet DAR and the share of statements placed need CANTON_DARS');
    await firstStop(bench, network, home);
    const { placed, all } = choiceStatements(publicDars());
    const name = `statements with no position, of ${all} in the choices of public DARs`;
    bench.report({ name, unit: '%', ours: 100 * (1 - placed / all), goal: { atMost: 5 } });
  } finally {
    network.close();
    await ledger.stop();
    rmSync(home, { recursive: true, force: true });
  }
};

export default benchmark;
