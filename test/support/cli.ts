import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { installedFile } from '../../src/core/base/installation';
import { testCache } from './private-canton';

/** A folder that is removed after the enclosing suite. Call it outside tests. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'workbench-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export interface CliResult {
  code: number;
  stdout: string;
  stderr: string;
  readonly json: ReturnType<typeof JSON.parse>;
}

export interface CliOptions {
  /** The state folder. */
  home: string;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Uint8Array;
}

/** No test looks for Docker in the usual places; DOCKER_HOST names the engine that tests may use. */
export const isolated = (home: string) => ({
  CANTON_WORKBENCH_HOME: home,
  CANTON_WORKBENCH_CACHE: testCache,
  CANTON_WORKBENCH_DOCKER_SOCKETS: join(home, 'no-docker.sock'),
  DOCKER_CONFIG: home,
  DOCKER_CONTEXT: '',
});

/** Runs the built command line. */
export function runCli(args: string[], { home, cwd = home, env, input }: CliOptions) {
  return new Promise<CliResult>((resolve) => {
    const child = execFile(
      process.execPath,
      [installedFile('dist/cli.js'), ...args],
      { cwd, env: { ...process.env, ...isolated(home), ...env }, maxBuffer: 2 ** 28 },
      (_error, stdout, stderr) =>
        resolve({
          code: child.exitCode ?? -1,
          stdout,
          stderr,
          get json() {
            return JSON.parse(stdout);
          },
        }),
    );
    child.stdin?.on('error', () => {}).end(input);
  });
}
