// The embedded ledger's process. Its one argument is an `EmbeddedConfig` as JSON.
import { readFileSync } from 'node:fs';
import type { TokenPolicy } from '../core/crypto/tokens/check';
import type { TokenVerifier } from './api/guard';
import { describeError } from '../core/base/errors';
import type { EmbeddedConfig, StartReport } from './base/config';
import { log } from './base/log';
import { startNetwork } from './network';

function report(message: StartReport): Promise<unknown> {
  // Whoever started it may be gone by now, and it runs on all the same.
  return new Promise((resolve) =>
    process.connected ? process.send!(message, resolve) : resolve(undefined),
  );
}

async function verifierFor({ auth }: EmbeddedConfig): Promise<TokenVerifier | undefined> {
  if (!auth) return undefined;
  const { verifierOf } = await import('./api/verifier');
  return verifierOf(JSON.parse(readFileSync(auth.policyFile, 'utf8')) as TokenPolicy);
}

// A log that cannot be written, as on a full disk, must not end the ledger.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const config = JSON.parse(process.argv[2]) as EmbeddedConfig;
try {
  const { endpoints, ports, warnings, stop } = await startNetwork(
    config,
    await verifierFor(config),
  );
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
