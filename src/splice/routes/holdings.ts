// How much coin a party has.
import * as z from 'zod/mini';
import { formatInstant, tryInstant } from '../../core/base/time';
import { bodyOf, int64, party, refuse, type Request } from '../http/route';
import { formatAmount, holdingFee, sum, valueOfCoin } from '../ledger/amounts';
import type { Contracts } from '../ledger/contracts';
import { numberOf } from '../ledger/dso';
import type { Coin, Template } from '../ledger/templates';

export const COINS: Template[] = ['Amulet', 'LockedAmulet'];

function coinsOf(contracts: Contracts, owner: string): { unlocked: Coin[]; locked: Coin[] } {
  const owned = (coins: Coin[]): Coin[] => coins.filter((coin) => coin.owner === owner);
  return {
    unlocked: owned(contracts.all('Amulet').map(({ payload }) => payload)),
    locked: owned(contracts.all('LockedAmulet').map(({ payload }) => payload.amulet)),
  };
}

type Total = `total_${'unlocked_coin' | 'locked_coin' | 'coin_holdings' | 'available_coin'}`;
type Fees = `accumulated_holding_fees_${'unlocked' | 'locked' | 'total'}`;

export function holdingsOf(
  contracts: Contracts,
  owner: string,
  round: bigint,
): Record<'party_id' | Total | Fees, string> {
  const { unlocked, locked } = coinsOf(contracts, owner);
  const [free, held] = [unlocked, locked].map((coins) => sum(coins.map(valueOfCoin)));
  const [freeFees, heldFees] = [unlocked, locked].map((coins) =>
    sum(coins.map((coin) => holdingFee(coin, round))),
  );
  return {
    party_id: owner,
    total_unlocked_coin: formatAmount(free),
    total_locked_coin: formatAmount(held),
    total_coin_holdings: formatAmount(free + held),
    accumulated_holding_fees_unlocked: formatAmount(freeFees),
    accumulated_holding_fees_locked: formatAmount(heldFees),
    accumulated_holding_fees_total: formatAmount(freeFees + heldFees),
    total_available_coin: formatAmount(free - freeFees),
  };
}

const summaryRequest = z.object({
  migration_id: int64,
  record_time: z.string(),
  owner_party_ids: z.array(party),
  as_of_round: z.nullish(int64),
});

/** Scan answers from a snapshot that it takes every few hours. Here any time will do. */
export async function holdingsSummary(request: Request): Promise<object> {
  const { splice } = request;
  const body = bodyOf(request, summaryRequest);
  const asked =
    tryInstant(body.record_time.replace(/(\.\d{6})\d+/, '$1')) ??
    refuse(400, 'The field record_time must be a time such as 2026-01-31T12:00:00Z.');
  if (body.migration_id !== 0n) refuse(404, 'The only migration is number 0.');
  const { ledger } = splice.sv;
  const present = await splice.read();
  const offset = asked < present.now ? await ledger.offsetAt(asked, splice.dso, COINS) : undefined;
  const coins = await ledger.active(splice.dso, COINS, offset);
  const round = body.as_of_round ?? numberOf(present.rounds('OpenMiningRound')[0]);
  return {
    record_time: formatInstant(asked < present.now ? asked : present.now),
    migration_id: 0,
    computed_as_of_round: Number(round),
    summaries: [...new Set(body.owner_party_ids)]
      .map((owner) => holdingsOf(coins, owner, round))
      .filter((each) => each.total_coin_holdings !== formatAmount(0n)),
  };
}
