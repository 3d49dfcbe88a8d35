// Most faults lie where two features meet, so this plays them against each other at random.
// MODEL_RUNS and MODEL_STEPS make it longer; MODEL_SEED plays one run again.
import { describe, expect, onTestFinished, test } from 'vitest';
import { NetworkManager } from '../../../src/networks/manager/manager';
import { scratchFolder } from '../../support/cli';
import { needs } from '../../support/outside';
import { hasCanton, startPrivateCanton, testPort } from '../../support/private-canton';
import { check } from './checks';
import { STEPS, type StepName } from './steps';
import { World } from './world';

const { MODEL_SEED = 1, MODEL_RUNS = 1, MODEL_STEPS = 45 } = process.env;
const SHAPE = { participants: 2, synchronizers: 2 };
const TIMEOUT_MS = 3_600_000;

type Deck = Partial<Record<StepName, number>>;

const ON_CANTON: Deck = { create: 4, archive: 2, archiveAgain: 2, reassign: 4, prune: 3 };
const ON_EMBEDDED: Deck = {
  ...{ create: 8, archive: 5, archiveAgain: 3, reassign: 5, prune: 4 },
  ...{ hold: 2, resume: 3, moveClock: 1, snapshot: 2, restore: 1, reset: 1, kill: 1, restart: 1 },
};

/** Steps are dealt from a deck, so that even a short run meets each of them. */
async function play(world: World, deck: Deck, count: number, opening: StepName[] = []) {
  const played: StepName[] = [];
  const cards = () =>
    Object.entries(deck).flatMap(([name, times]) => Array<StepName>(times).fill(name as StepName));
  await world.populate();
  try {
    for (const step of opening) {
      played.push(step);
      expect(await STEPS[step](world), `whether ${step} applies`).not.toBe(false);
      await check(world);
    }
    for (let left: StepName[] = [], misses = 0; played.length < count;) {
      if (left.length === 0 || misses > 20) [left, misses] = [[...left, ...cards()], 0];
      const at = world.random.below(left.length);
      played.push(left[at]);
      if ((await STEPS[left[at]](world)) === false) {
        played.pop();
        misses++;
        continue;
      }
      left.splice(at, 1);
      await check(world);
    }
  } catch (error) {
    (error as Error).message += `\nAfter: ${played.join(' ')}`;
    throw error;
  } finally {
    world.network.close();
  }
}

describe('the reading workflows agree with a model [embedded]', () => {
  const manager = new NetworkManager({ home: scratchFolder(), dockerSockets: [] });
  const seeds = Array.from({ length: Number(MODEL_RUNS) }, (_, run) => Number(MODEL_SEED) + run);
  async function start(seed: number) {
    const name = `model-${seed}`;
    onTestFinished(() => manager.remove(name));
    await manager.up(name, { kind: 'embedded', port: testPort(), ...SHAPE });
    return new World(manager, name, seed);
  }

  test('where faults have been', { timeout: TIMEOUT_MS }, async () => {
    const opening = 'create reassign create create create prune prune prune archive archiveAgain';
    await play(await start(1), {}, 0, opening.split(' ') as StepName[]);
  });

  test.for(seeds)('with the seed %i', { timeout: TIMEOUT_MS }, async (seed) => {
    await play(await start(seed), ON_EMBEDDED, Number(MODEL_STEPS));
  });
});

needs(
  'CANTON_HOME (real Canton)',
  hasCanton,
  'the reading workflows agree with a model [canton]',
  () => {
    test('in a short run', { timeout: TIMEOUT_MS }, async () => {
      const { manager, name, stop } = await startPrivateCanton(SHAPE);
      onTestFinished(stop, 120_000);
      await play(new World(manager, name, Number(MODEL_SEED)), ON_CANTON, 20);
    });
  },
);
