import { withoutPadding } from '../../core/base/words';
import { shortId } from '../../core/canton/ids';
import { amountInWords } from '../../workflows/token-standard';
import { signedAmount, type History, type Offer, type TokenBalance } from '../../workflows/wallet';
import { table } from '../shared/output';

export function balancesText(balances: TokenBalance[]): string {
  if (balances.length === 0) return 'Nothing is held.';
  const rows = balances.map(({ party, instrument, free, locked }) => [
    shortId(party),
    instrument.id,
    withoutPadding(free),
    withoutPadding(locked),
    shortId(instrument.admin),
  ]);
  return table([['Party', 'Instrument', 'Free', 'Locked', 'Issuer'], ...rows]);
}

export function offersText(offers: Offer[]): string {
  if (offers.length === 0) return 'No offer is pending.';
  const rows = offers.map((offer) => [
    shortId(offer.contractId),
    shortId(offer.sender),
    shortId(offer.receiver),
    amountInWords(offer.amount, offer.instrument),
    offer.executeBefore,
    offer.reason ?? '',
  ]);
  return table([['Offer', 'From', 'To', 'Amount', 'Until', 'Reason'], ...rows]);
}

export function historyText({ entries, partial }: History): string {
  const rows = entries.map(({ offset, summary, changes }) => {
    const changed = (part: 'free' | 'locked'): string =>
      changes
        .filter((change) => signedAmount(change[part]))
        .map((change) => `${signedAmount(change[part])} ${change.instrument.id}`)
        .join(', ');
    return [offset, changed('free'), changed('locked'), summary];
  });
  const text =
    rows.length > 0 ? table([['Offset', 'Free', 'Locked', 'What'], ...rows]) : 'Nothing has moved.';
  return partial ? `${text}\nPartial: earlier history is left out.` : text;
}
