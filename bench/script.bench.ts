// Whole test suites, as whole processes, beside the official runner on its IDE ledger.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installedFile } from '../src/core/base/installation';
import { median, type Benchmark } from './harness';

const SUITES = {
  small: 'collateralops-0.1.0-sdk3.5-c7619bb3.dar',
  Amulet: 'splice-amulet-test-0.1.8-sdk3.3-ad86a208.dar',
  'token standard': 'splice-token-standard-test-v2-1.0.0-sdk3.4-1c64b2c0.dar',
};
const RUNS = 3;
/** Prints the most memory that the process has held, its workers included, in KiB. */
const PEAK_REPORTER =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** Every test of these suites passes, so anything else is no measurement. */
function timed(program: string, args: string[]): { seconds: number; stderr: string } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0)
    throw new Error(`${program} ended with ${status}:\n${(stdout + stderr).slice(-2000)}`);
  return { seconds: (performance.now() - start) / 1000, stderr };
}

const benchmark: Benchmark = async ({ only, report, skip }) => {
  const { CANTON_DARS = '', CANTON_HOME = '' } = process.env;
  const official = process.env.DAML_SCRIPT_RUNNER ?? join(CANTON_HOME, 'bin', 'daml-script');
  if (!existsSync(CANTON_DARS)) return skip('needs CANTON_DARS');
  if (!existsSync(official)) skip('the official runner needs DAML_SCRIPT_RUNNER');
  for (const [name, file] of Object.entries(SUITES)) {
    if (only && !only.split(',').some((word) => name.includes(word))) continue;
    const dar = join(CANTON_DARS, file);
    const ours = Array.from({ length: RUNS }, () =>
      timed(process.execPath, [
        '--import',
        PEAK_REPORTER,
        installedFile('dist/cli.js'),
        'test',
        dar,
      ]),
    );
    const rules = file.includes('sdk3.5') ? [] : ['--ide-ledger-protocol-version', 'V34'];
    const peer =
      existsSync(official) &&
      timed(official, ['--dar', dar, '--all', '--ide-ledger', '--static-time', ...rules]);
    report({
      name: `the ${name} suite`,
      unit: 's',
      ours: median(ours.map(({ seconds }) => seconds)),
      peer: peer ? { name: 'official runner', value: peer.seconds } : undefined,
      goal: { timesBetter: 15 },
    });
    const peak = Math.max(...ours.map(({ stderr }) => Number(stderr.trim().split('\n').at(-1))));
    report({
      name: 'its peak memory',
      unit: 'MB',
      ours: (peak * 1024) / 1e6,
      goal: { atMost: 400 },
    });
  }
};

export default benchmark;
