// How a party's holdings and offers have changed, transaction by transaction.
import { UpdateService, type Transaction } from '#proto/ledger';
import type { Task } from '../../core/base/task';
import { formatTimestamp } from '../../core/base/time';
import { eventsOf, treesOf } from '../../core/client/read-transaction';
import { historyRange } from '../contracts';
import { committedMoves, moveInWords } from '../token-standard';
import { amountOf, unitsOf } from './amounts';
import { balancesOf, tokenContracts, type TokenBalance } from './holdings';
import type { Owner } from './owner';
import { HOLDING, holdingIn, INSTRUCTION, offerIn, type Holding, type Offer } from './views';

const LOOK_BACK = 10_000n;

export interface HistoryEntry {
  updateId: string;
  offset: string;
  time?: string;
  summary: string;
  /** By how much each balance rose or fell. */
  changes: TokenBalance[];
}

export interface History {
  /** Newest first. */
  entries: HistoryEntry[];
  /** There may be earlier ones. */
  partial: boolean;
}

/** An archiving event has no amount, so the contracts that are active are carried along. */
class Replayer {
  private readonly holdings: Map<string, Holding>;
  private readonly offers: Map<string, Offer>;

  constructor(
    private readonly party: string,
    start: { holdings: Holding[]; offers: Offer[] },
  ) {
    this.holdings = new Map(start.holdings.map((each) => [each.contractId, each]));
    this.offers = new Map(start.offers.map((each) => [each.contractId, each]));
  }

  private involves({ sender, receiver }: Pick<Offer, 'sender' | 'receiver'>): boolean {
    return sender === this.party || receiver === this.party;
  }

  entryOf({ events, updateId, offset, recordTime }: Transaction): HistoryEntry | undefined {
    const { holdings, offers, party } = this;
    const moves = [...committedMoves(events, offers).values()].filter(
      ({ transfer }) => transfer && this.involves(transfer),
    );
    const moved: Holding[] = [];
    const offered: Offer[] = [];
    for (const { event } of events) {
      if (event.case === 'created') {
        const [holding, offer] = [holdingIn(event.value), offerIn(event.value)];
        // A contract that the party only witnesses is not seen to end.
        if (holding?.owner === party) moved.push(holding);
        if (holding?.owner === party) holdings.set(holding.contractId, holding);
        if (offer && this.involves(offer)) offered.push(offer);
      } else if (event.case === 'exercised' && event.value.consuming) {
        const spent = holdings.get(event.value.contractId);
        if (spent?.owner === party)
          moved.push({ ...spent, amount: amountOf(-unitsOf(spent.amount)) });
        holdings.delete(event.value.contractId);
        offers.delete(event.value.contractId);
      }
    }
    for (const offer of offered) offers.set(offer.contractId, offer);
    // A receiver sees the offer, and not the choice that made it.
    if (moves.length === 0) {
      for (const transfer of offered)
        moves.push({ action: 'transfer', outcome: 'pending', actors: [], transfer });
    }
    if (moves.length === 0 && moved.length === 0) return undefined;
    const root = events[0].event;
    const cause =
      root.case === 'exercised'
        ? root.value.choice
        : `create ${root.value?.templateId?.entityName}`;
    const changes = balancesOf(moved);
    const isGain = changes.every(({ free, locked }) => unitsOf(free) + unitsOf(locked) > 0n);
    return {
      updateId,
      offset: offset.toString(),
      time: formatTimestamp(recordTime),
      summary:
        moves.map((move) => moveInWords(move)).join('; ') ||
        (isGain ? `Received by ${cause}` : cause),
      changes,
    };
  }
}

export async function walletHistory(
  { party, participant }: Owner,
  limit: number,
  { signal }: Task = {},
): Promise<History> {
  const { first, end: endInclusive } = await historyRange(participant, { signal });
  const offset = endInclusive - LOOK_BACK > first ? endInclusive - LOOK_BACK : first;
  const replayer = new Replayer(
    party,
    await tokenContracts(participant, [party], { signal, offset }),
  );
  const format = eventsOf([party], { interfaces: [HOLDING, INSTRUCTION] });
  // The interfaces give the views, and the wildcard the choices around them.
  format.filtersByParty[party].cumulative.push(
    ...eventsOf([party]).filtersByParty[party].cumulative,
  );
  const updateFormat = { includeTransactions: treesOf(format) };
  const updates = participant.ledger
    .service(UpdateService)
    .getUpdates({ beginExclusive: offset, endInclusive, updateFormat }, { signal });
  const entries: HistoryEntry[] = [];
  for await (const { update } of updates) {
    const entry = update.case === 'transaction' && replayer.entryOf(update.value);
    if (entry) entries.push(entry);
  }
  return {
    entries: entries.slice(-limit).reverse(),
    partial: offset > 0n || entries.length > limit,
  };
}
