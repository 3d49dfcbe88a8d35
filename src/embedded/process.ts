// What a ledger's process does around the ledger. Its one argument is an `EmbeddedConfig` as JSON.
import { readFileSync } from 'node:fs';
import { describeError } from '../core/base/errors';
import type { TokenPolicy } from '../core/crypto/tokens/check';
import type { EmbeddedConfig, StartReport } from './base/config';
import { log } from './base/log';
import type { RunningNetwork } from './network';

function report(message: StartReport): Promise<unknown> {
  // Whoever started it may be gone by now, and it runs on all the same.
  return new Promise((resolve) =>
    process.connected ? process.send!(message, resolve) : resolve(undefined),
  );
}

export async function runProcess(
  start: (config: EmbeddedConfig, policy?: TokenPolicy) => Promise<RunningNetwork>,
): Promise<void> {
  // A log that cannot be written, as on a full disk, must not end the ledger.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

  const config = JSON.parse(process.argv[2]) as EmbeddedConfig;
  try {
    const { auth } = config;
    const policy = auth && (JSON.parse(readFileSync(auth.policyFile, 'utf8')) as TokenPolicy);
    const { endpoints, ports, warnings, stop } = await start(config, policy);
    for (const signal of ['SIGTERM', 'SIGINT']) {
      process.on(signal, () => {
        stop();
        log('INFO', config.name, 'The embedded ledger has stopped.');
        process.exit(0);
      });
    }
    for (const { name, ledgerApi, adminApi } of endpoints.participants) {
      log(
        'INFO',
        name,
        `The embedded ledger, a simulator, is ready: Ledger API ${ledgerApi}, Admin API ${adminApi}.`,
      );
    }
    await report({ endpoints, ports, warnings });
  } catch (error) {
    const failure = describeError(error);
    log('ERROR', config.name, failure.message);
    await report({ failure });
    process.exit(1);
  }
}
