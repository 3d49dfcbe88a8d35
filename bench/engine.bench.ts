// The interpreter alone, with no ledger around it.
import { existsSync } from 'node:fs';
import { runCommands } from '../src/daml/engine';
import { amuletDar, setUpAmulet } from '../test/support/daml/amulet';
import { EngineBackend } from '../test/support/daml/engine-backend';
import { loop, loopsDar } from '../test/support/daml/loops';
import { transactionOf } from '../test/support/daml/outcomes';
import { Steps } from '../test/support/daml/scenario';
import { Stage, type Step } from '../test/support/daml/stage';
import { elapsedMs, medianMs, type Bench, type Benchmark } from './harness';

const ITERATIONS = 1_000_000;

function runnerOf(stage: Stage<EngineBackend>, step: Step) {
  const submission = stage.submission(step);
  const options = stage.backend.optionsFor(submission);
  return () => transactionOf(runCommands(submission.commands, options));
}

/** What the Daml loop does, with the same checks for overflow. */
function sumNatively() {
  let total = 0n;
  for (let n = BigInt(ITERATIONS); n !== 0n; n--) {
    total += n;
    if (BigInt.asIntN(64, total) !== total) throw new RangeError('overflow');
  }
  return total;
}

async function measureLoop(bench: Bench) {
  const stage = await Stage.open(new EngineBackend(), loopsDar());
  const run = runnerOf(stage, { actAs: ['@Alice'], command: loop('Sum', ITERATIONS) });
  bench.report({
    name: 'Engine: a Daml loop of a million turns',
    unit: 'ms',
    ours: await medianMs(9, run),
    peer: { name: 'the same loop in JavaScript', value: await medianMs(9, sumNatively) },
  });
}

async function measureAmulet(bench: Bench) {
  const stage = await Stage.open(new EngineBackend(), amuletDar());
  const { tap, transfer } = await setUpAmulet(new Steps(stage));
  await stage.send(tap('@Bob', '100000'));
  const run = runnerOf(stage, transfer('@Bob', '@Carol', '50000', ['#3']));
  bench.report({
    name: 'Engine: the first Amulet transfer',
    unit: 'ms',
    ours: await elapsedMs(run),
  });
  bench.report({ name: 'Engine: an Amulet transfer', unit: 'ms', ours: await medianMs(2000, run) });
}

const benchmark: Benchmark = async (bench) => {
  await measureLoop(bench);
  if (existsSync(process.env.CANTON_DARS ?? '')) await measureAmulet(bench);
  else bench.skip('An Amulet transfer on the engine needs CANTON_DARS.');
};

export default benchmark;
