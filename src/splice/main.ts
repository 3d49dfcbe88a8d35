// The process of an embedded ledger that runs Splice.
import { runProcess } from '../embedded/process';
import { startSpliceNetwork } from './network';

await runProcess((config, policy) =>
  startSpliceNetwork({ ...config, spliceDars: config.spliceDars! }, policy),
);
