// `npm run bench` runs every benchmark; `npm run bench -- hashing` runs those named.
// `npm run bench -- load:snapshot,revert` runs the jobs of `load` that have one of those words.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import type { Benchmark, Figure } from './harness';

const SUFFIX = '.bench.ts';

const rounded = (value: number): string =>
  value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

function line({ name, unit, ours, peer, higherIsBetter, goal }: Figure): string {
  const ratio = peer && (higherIsBetter ? ours / peer.value : peer.value / ours);
  const parts = [`${name}: ${rounded(ours)} ${unit}`];
  if (peer && ratio)
    parts.push(`${peer.name}: ${rounded(peer.value)} ${unit}`, `${rounded(ratio)}x`);
  if (goal) {
    const [target, met] =
      'atMost' in goal
        ? [`at most ${rounded(goal.atMost)}`, ours <= goal.atMost]
        : [`${goal.timesBetter}x`, ratio === undefined ? undefined : ratio >= goal.timesBetter];
    parts.push(`goal ${target}: ${met === undefined ? 'no peer' : met ? 'met' : 'MISSED'}`);
  }
  return `  ${parts.join(' | ')}`;
}

const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !known.includes(name.split(':')[0]));
if (unknown.length > 0) {
  console.error(`No benchmark is named ${unknown.join(', ')}. Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${availableParallelism()} x ${cpus()[0]?.model}, ${memory}, Node ${process.version}`);

for (const each of asked.length > 0 ? asked : known) {
  const [name, only] = each.split(':');
  console.log(name);
  const { default: benchmark } = (await import(`./${name}${SUFFIX}`)) as { default: Benchmark };
  try {
    await benchmark({
      only,
      report: (figure) => console.log(line(figure)),
      skip: (reason) => console.log(`  SKIPPED: ${reason}`),
    });
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}
