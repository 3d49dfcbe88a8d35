import { clipped, listed, withoutPadding } from '../../core/base/words';
import { hintOf } from '../../core/canton/ids';
import type { TokenMove } from './moves';
import type { Instrument } from './values';

const MAX_NAME = 40;

/** An instrument's id is any text, so one that could pass for more of the sentence is quoted. */
export function amountInWords(amount: string, { id }: Instrument): string {
  const isPlain = /^[A-Za-z][\w-]*$/.test(id) && id.length <= MAX_NAME;
  return `${withoutPadding(amount)} ${isPlain ? id : JSON.stringify(clipped(id, MAX_NAME))}`;
}

/** Without a full stop. With `nameOf`, parties go by that, and the instrument's admin is named. */
export function moveInWords(move: TokenMove, nameOf?: (party: string) => string): string {
  const { action, outcome, transfer } = move;
  const name = nameOf ?? hintOf;
  const actors = listed(move.actors.map(name));
  if (!transfer) return `${actors} ${action}s a token transfer`;
  const { instrument } = transfer;
  const [sender, receiver] = [transfer.sender, transfer.receiver].map(name);
  const issued = nameOf ? ` (issued by ${nameOf(instrument.admin)})` : '';
  const what = `${amountInWords(transfer.amount, instrument)}${issued}`;
  const pays = `${sender} pays ${what} to ${receiver}`;
  const offer = `the offer of ${what} from ${sender} to ${receiver}`;
  if (action === 'transfer') {
    if (outcome === 'completed') return pays;
    return outcome === 'pending'
      ? `${sender} offers ${what} to ${receiver}`
      : `${sender} fails to pay ${what} to ${receiver}`;
  }
  if (outcome === 'pending') return `${actors} ${action}s ${offer}, which stays pending`;
  if (action !== 'accept')
    return `${actors} ${action}s ${offer}${outcome === 'completed' ? ', and it is paid' : ''}`;
  return outcome === 'completed'
    ? `${actors} accepts an offer: ${pays}`
    : `${actors} accepts ${offer}, which fails`;
}
