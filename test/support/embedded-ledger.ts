// An embedded ledger for one suite. It runs from dist/, so build first.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { EmbeddedConfig } from '../../src/embedded/base/config';
import { launch, whenReady } from '../../src/networks/kinds/embedded/launch';

export interface EmbeddedOptions extends Partial<EmbeddedConfig> {
  /** Keeps the ledger there, so that a later start finds it. A temporary one, unless given. */
  folder?: string;
  nodeFlags?: string[];
}

export async function startEmbeddedLedger({
  folder: given,
  nodeFlags,
  ...options
}: EmbeddedOptions = {}) {
  const folder = given ?? mkdtempSync(join(tmpdir(), 'embedded-'));
  const config: EmbeddedConfig = {
    name: 'embedded',
    participants: 1,
    synchronizers: 1,
    staticTime: false,
    dataFolder: join(folder, 'data'),
    keepFolder: join(folder, 'keep'),
    ...options,
  };
  const child = launch(config, 'pipe', { nodeFlags });
  const exited = once(child, 'exit');
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  let log = '';
  let loggedBytes = 0;
  child.stdout!.on('data', (chunk: Buffer) => {
    log = (log + chunk).slice(-100_000);
    loggedBytes += chunk.length;
    // A failure of the ledger itself would otherwise show only as a bare INTERNAL.
    if (chunk.includes('"level":"ERROR"') && chunk.includes('    at '))
      console.error(String(chunk));
  });
  child.stderr!.pipe(process.stderr, { end: false });

  async function stop(signal: NodeJS.Signals = 'SIGTERM') {
    process.off('exit', kill);
    child.kill(signal);
    await exited;
    if (!given) rmSync(folder, { recursive: true, force: true });
  }

  const ready = await whenReady(child).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  return {
    ...ready,
    config,
    pid: child.pid!,
    log: () => log,
    loggedBytes: () => loggedBytes,
    stop,
  };
}
