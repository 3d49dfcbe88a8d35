import { clipped, withoutPadding } from '../../src/core/base/words';
import type {
  Answer,
  History,
  HistoryEntry,
  Offer,
  TokenBalance,
} from '../../src/workflows/wallet';
import { signedAmount } from '../../src/workflows/wallet/browser';
import {
  html,
  iconButton,
  link,
  nothing,
  partyView,
  runCommand,
  table,
  timeView,
  type Content,
} from '../shared';

const MAX_OFFERS = 200;
const MAX_NAME = 12;

const muted = (text: string): Content => html`<p class="muted">${text}</p>`;

const figure = (content: Content): Content => html`<div class="figure">${content}</div>`;

export function balancesView(balances: TokenBalance[]): Content {
  if (balances.length === 0) return muted('Nothing yet.');
  return table<TokenBalance>(
    'Holdings',
    [
      { title: 'Instrument', cell: ({ instrument }) => instrument.id },
      { title: 'Issuer', optional: true, cell: ({ instrument }) => partyView(instrument.admin) },
      { title: 'Free', align: 'end', cell: ({ free }) => figure(withoutPadding(free)) },
      { title: 'Locked', align: 'end', cell: ({ locked }) => figure(withoutPadding(locked)) },
    ],
    balances,
  );
}

export function offersView(
  offers: Offer[],
  party: string,
  answer: (answer: Answer, offer: Offer) => void,
): Content {
  const answers = (offer: Offer): Content => {
    const answering = (label: string, as: Answer): Content => link(label, () => answer(as, offer));
    return html`<span class="row">
      ${offer.receiver === party && offer.awaitsReceiver ? answering('Accept', 'accept') : nothing}
      ${offer.receiver === party ? answering('Reject', 'reject') : nothing}
      ${offer.sender === party ? answering('Withdraw', 'withdraw') : nothing}
    </span>`;
  };
  const other = ({ sender, receiver }: Offer): Content =>
    sender === party ? html`to ${partyView(receiver)}` : html`from ${partyView(sender)}`;
  return html`${table<Offer>(
    'Pending offers',
    [
      {
        title: 'Amount',
        cell: (o) => figure(`${withoutPadding(o.amount)} ${clipped(o.instrument.id, MAX_NAME)}`),
      },
      { title: 'Issuer', optional: true, cell: ({ instrument }) => partyView(instrument.admin) },
      { title: 'Party', cell: other },
      { title: 'Reason', optional: true, cell: ({ reason }) => reason ?? '' },
      { title: 'Until', optional: true, cell: ({ executeBefore }) => timeView(executeBefore) },
      { title: '', align: 'end', cell: answers },
    ],
    offers.slice(0, MAX_OFFERS),
  )}
  ${offers.length > MAX_OFFERS ? muted('Partial: more are pending than are listed.') : nothing}`;
}

export function historyView({ entries, partial }: History, participant: string): Content {
  const changed =
    (part: 'free' | 'locked') =>
    ({ changes }: HistoryEntry): Content =>
      changes
        .filter((change) => signedAmount(change[part]))
        .map((change) =>
          figure(`${signedAmount(change[part])} ${clipped(change.instrument.id, MAX_NAME)}`),
        );
  const more = ({ updateId }: HistoryEntry): Content =>
    html`${iconButton('history', 'Show in the timeline', () => runCommand('canton.showTimeline', { updateId }))}${iconButton('debug-alt', 'Step through it', () => runCommand('canton.debug', { updateId, participant }))}`;
  const rows = table<HistoryEntry>(
    'History',
    [
      {
        title: 'Time',
        optional: true,
        cell: ({ time }) => time && figure(timeView(time, { date: false })),
      },
      { title: 'What', cell: ({ summary }) => summary },
      { title: 'Free', align: 'end', cell: changed('free') },
      { title: 'Locked', align: 'end', optional: true, cell: changed('locked') },
      { title: '', align: 'end', cell: more },
    ],
    entries,
  );
  return html`${entries.length > 0 ? rows : muted('Nothing has moved.')}
  ${partial ? muted('Partial: earlier history is left out.') : nothing}`;
}
