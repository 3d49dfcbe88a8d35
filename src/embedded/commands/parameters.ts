// The synchronizers' parameters. They are Canton's defaults, but for the short pruning windows.
import { HOUR, MINUTE, SECOND } from '../../core/time';

export const LEDGER_TIME_TOLERANCE = MINUTE;
export const PREPARATION_TIME_TOLERANCE = 24n * HOUR;
export const CONFIRMATION_TIMEOUT = 30n * SECOND;
export const ASSIGNMENT_EXCLUSIVITY = MINUTE;

/** Nothing newer than this may be pruned from a participant. */
export const PRUNING_WINDOW = 5n * SECOND;
/** Nodes acknowledge the sequencer's events after this long. */
export const ACKNOWLEDGEMENT_DELAY = 2n * SECOND;
