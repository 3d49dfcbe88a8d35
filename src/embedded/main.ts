// The embedded ledger's process.
import { startNetwork } from './network';
import { runProcess } from './process';

await runProcess(async (config, policy) =>
  startNetwork(config, policy && (await import('./api/verifier')).verifierOf(policy)),
);
