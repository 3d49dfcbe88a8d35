// Starts the embedded ledger's process, and hears from it where it listens.
import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { WorkbenchError } from '../../../core/base/errors';
import type { EmbeddedConfig, StartReport } from '../../../embedded/base/config';
import { installedFile } from '../../../core/base/installation';

export type Ready = Exclude<StartReport, { failure: unknown }>;

export interface LaunchOptions extends Pick<SpawnOptions, 'detached' | 'cwd'> {
  nodeFlags?: string[];
}

/** `output` is where its log goes. */
export function launch(
  config: EmbeddedConfig,
  output: number | 'ignore' | 'pipe',
  { nodeFlags = [], ...options }: LaunchOptions = {},
): ChildProcess {
  const { NODE_OPTIONS: _foreign, ...env } = process.env;
  const args = [
    ...nodeFlags,
    installedFile('dist', config.spliceDars ? 'splice.js' : 'embedded.js'),
    JSON.stringify(config),
  ];
  return spawn(process.execPath, args, {
    ...options,
    // Inside the editor, the executable is Electron's.
    env: { ...env, ELECTRON_RUN_AS_NODE: '1' },
    windowsHide: true,
    stdio: ['ignore', output, output, 'ipc'],
  });
}

export function whenReady(child: ChildProcess, signal?: AbortSignal): Promise<Ready> {
  return new Promise<Ready>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => reject(signal.reason), { once: true });
    child.once('error', reject);
    child.once('message', (report: StartReport) => {
      if ('failure' in report) reject(new WorkbenchError(report.failure.message, report.failure));
      else resolve(report);
    });
    // Unlike `exit`, this comes after any message.
    child.once('disconnect', () =>
      reject(
        new WorkbenchError('The embedded ledger ended before it was ready.', {
          wayOut: 'Read its log.',
        }),
      ),
    );
  }).finally(() => child.connected && child.disconnect());
}
