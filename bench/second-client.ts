// A process that keeps asking for the ledger end. To any message it replies with its longest wait
// since the last.
import { setTimeout as sleep } from 'node:timers/promises';
import { StateService } from '#proto/ledger';
import { unlessRefused } from '../src/workflows/parties';
import { elapsedMs } from './harness';
import { Client } from './ping-client';
import { processorMs } from './processor-time';

export interface LongestWait {
  ms: number;
  /** The most that the ledger computed during one wait, which a busy machine does not inflate. */
  processorMs: number;
}

const [ledgerApi, pid] = process.argv.slice(2);
const state = new Client(ledgerApi).ledger.service(StateService);
const used = (): number => processorMs(Number(pid)) ?? 0;
let longest: LongestWait = { ms: 0, processorMs: 0 };
let isAsked = true;
process.on('message', () => (isAsked = true));
process.on('disconnect', () => process.exit());

for (;;) {
  const before = used();
  // A revert ends the calls in progress.
  const ms = await elapsedMs(() => state.getLedgerEnd({}).catch(unlessRefused));
  longest.ms = Math.max(longest.ms, ms);
  longest.processorMs = Math.max(longest.processorMs, used() - before);
  if (isAsked) {
    process.send!(longest);
    longest = { ms: 0, processorMs: 0 };
    isAsked = false;
  }
  await sleep(5);
}
