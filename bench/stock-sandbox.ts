// `canton sandbox` as it ships: the peer of the benchmarks that start or load a ledger.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { freePorts, LOOPBACK } from '../src/networks/host/ports';
import { elapsedMs } from './harness';

const READY = 'Canton sandbox is ready';
const APIS = [
  'ledger-api',
  'admin-api',
  'json-api',
  'sequencer-public',
  'sequencer-admin',
  'mediator-admin',
];

export interface StockSandbox {
  ledgerApi: string;
  pid: number;
  startMs: number;
}

export async function untilReady(output: AsyncIterable<unknown>): Promise<void> {
  for await (const text of output) if (String(text).includes(READY)) return;
  throw new Error('The stock sandbox ended before it was ready.');
}

export async function withStockSandbox<Result>(
  cantonHome: string,
  cwd: string,
  work: (sandbox: StockSandbox & { jsonApi: string }) => Result | Promise<Result>,
): Promise<Result> {
  const ports = await freePorts(APIS.map(() => 0));
  const args = ['sandbox', ...APIS.flatMap((api, at) => [`--${api}-port`, String(ports[at])])];
  const env = { ...process.env, JAVA_OPTS: '', JDK_JAVA_OPTIONS: '' };
  const sandbox = spawn(join(cantonHome, 'bin', 'canton'), args, {
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(sandbox, 'close');
  try {
    const startMs = await elapsedMs(() =>
      untilReady(sandbox.stdout.iterator({ destroyOnReturn: false })),
    );
    sandbox.stdout.resume();
    const jsonApi = `http://${LOOPBACK}:${ports[APIS.indexOf('json-api')]}`;
    return await work({
      jsonApi,
      ledgerApi: `${LOOPBACK}:${ports[0]}`,
      pid: sandbox.pid!,
      startMs,
    });
  } finally {
    sandbox.kill('SIGKILL');
    await closed;
  }
}
