// `up --splice` beside a plain `up`, in turns, each in a state folder of its own.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execFileSync } from 'node:child_process';
import { installedFile } from '../src/core/base/installation';
import { NetworkStore } from '../src/networks/records/store';
import { elapsedMs, median, type Benchmark } from './harness';
import { residentMb } from './ping-client';

const RUNS = 5;
const IDLE_MS = 2000;
const DARS = process.env.CANTON_SPLICE_DARS ?? process.env.CANTON_DARS;

async function measure(...flags: string[]): Promise<{ upMs: number; idleMb: number }> {
  const home = mkdtempSync(join(tmpdir(), 'workbench-'));
  const env = { ...process.env, CANTON_WORKBENCH_HOME: home, CANTON_SPLICE_DARS: DARS };
  const cli = (...args: string[]): unknown =>
    execFileSync(process.execPath, [installedFile('dist', 'cli.js'), ...args], {
      cwd: home,
      env,
      stdio: 'pipe',
    });
  try {
    const upMs = await elapsedMs(() => cli('up', 'bench', ...flags));
    await sleep(IDLE_MS);
    const { notes } = (await new NetworkStore(home).read('bench'))!;
    return { upMs, idleMb: residentMb((notes.process as { pid: number }).pid) };
  } finally {
    cli('down', 'bench');
    rmSync(home, { recursive: true, force: true });
  }
}

const benchmark: Benchmark = async ({ report, skip }) => {
  if (!DARS) return skip("needs CANTON_SPLICE_DARS (a folder with Splice's DARs)");
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push([await measure(), await measure('--splice')]);
  const [plain, splice] = [runs.map(([each]) => each), runs.map(([, each]) => each)];
  report({
    name: 'up --splice',
    unit: 'ms',
    ours: median(splice.map(({ upMs }) => upMs)),
    peer: { name: 'up', value: median(plain.map(({ upMs }) => upMs)) },
    goal: { timesBetter: 1 / 4 },
  });
  const ours = median(splice.map(({ idleMb }) => idleMb));
  report({ name: 'idle memory', unit: 'MB', ours, goal: { atMost: 200 } });
};

export default benchmark;
