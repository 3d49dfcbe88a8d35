import type { Commands } from '#proto/ledger';
import { inputError } from '../../core/base/errors';

/** A ledger refuses both at once, so what runs or prepares the commands must not choose one. */
export function refuseBothMinimumTimes(commands: Commands): void {
  if (!commands.minLedgerTimeAbs || !commands.minLedgerTimeRel) return;
  throw inputError(
    'The commands give both minLedgerTimeAbs and minLedgerTimeRel, which a ledger refuses.',
    'Keep one of them.',
  );
}
