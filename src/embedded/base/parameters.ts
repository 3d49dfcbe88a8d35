// The synchronizers' parameters. They are Canton's defaults, but for the short pruning windows.
import { HOUR, MINUTE, SECOND } from '../../core/base/time';
import { contention, type LedgerError } from './errors';

export const LEDGER_TIME_TOLERANCE = MINUTE;
export const PREPARATION_TIME_TOLERANCE = 24n * HOUR;
export const CONFIRMATION_TIMEOUT = 30n * SECOND;
export const ASSIGNMENT_EXCLUSIVITY = MINUTE;

/** Nothing newer than this may be pruned from a participant. */
export const PRUNING_WINDOW = 5n * SECOND;
/** Nodes acknowledge the sequencer's events after this long. */
export const ACKNOWLEDGEMENT_DELAY = 2n * SECOND;

/** It bounds memory. Canton allows 10 MiB, but leaves out labels, results and most arguments. */
export const MAX_TRANSACTION_BYTES = 256 * 2 ** 20;

export const transactionTooLarge = (): LedgerError =>
  contention(
    'SEQUENCER_REQUEST_FAILED',
    `Failed to send command: its transaction has more than ${MAX_TRANSACTION_BYTES / 2 ** 20} MiB of values, which is the embedded ledger's limit. Split it into several commands.`,
  );
