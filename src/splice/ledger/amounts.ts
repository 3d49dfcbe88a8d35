// Amounts of coin as whole numbers of Daml's smallest Decimal.
import { formatScaled, parseNumeric } from '../../daml/engine/runtime/numeric';
import { Numeric } from '../../daml/engine/runtime/values';
import type { Coin } from './templates';

const SCALE = 10;

export const ONE = 10n ** BigInt(SCALE);

export const tryAmount = (text: string): bigint | undefined => parseNumeric(text, SCALE)?.unscaled;

/** For a Decimal that the ledger wrote. */
export const amountOf = (text: string): bigint => tryAmount(text)!;

export const formatAmount = (unscaled: bigint): string =>
  formatScaled(new Numeric(unscaled, SCALE));

export const sum = (amounts: bigint[]): bigint => amounts.reduce((a, b) => a + b, 0n);

export const valueOfCoin = ({ amount }: Coin): bigint => amountOf(amount.initialAmount);

/** It is only charged when a coin expires, so it never exceeds the coin. */
export function holdingFee(coin: Coin, round: bigint): bigint {
  const rounds = round - BigInt(coin.amount.createdAt.number);
  const fee = rounds > 0n ? rounds * amountOf(coin.amount.ratePerRound.rate) : 0n;
  return fee < valueOfCoin(coin) ? fee : valueOfCoin(coin);
}
