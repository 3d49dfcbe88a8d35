// Amounts are decimal text. They are added as whole numbers of Daml's smallest Decimal.
import { inputError } from '../../core/base/errors';
import { withoutPadding } from '../../core/base/words';

const SCALE = 10;

export const AMOUNT_RULE = 'Give a number above 0, with up to 10 decimals, such as 100 or 2.5.';

export const isAmount = (text: string): boolean =>
  /^\d{1,18}(\.\d{1,10})?$/.test(text) && /[1-9]/.test(text);

export function requireAmount(text: string): void {
  if (!isAmount(text)) throw inputError(`"${text.slice(0, 40)}" is not an amount.`, AMOUNT_RULE);
}

export function unitsOf(amount: string): bigint {
  const [whole, fraction = ''] = amount.split('.');
  return BigInt(whole + fraction.padEnd(SCALE, '0'));
}

export function amountOf(units: bigint): string {
  const digits = (units < 0n ? -units : units).toString().padStart(SCALE + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -SCALE)}.${digits.slice(-SCALE)}`;
}

/** `+2.5` or `-2.5`, and nothing for no change. */
export const signedAmount = (amount: string): string =>
  unitsOf(amount) === 0n ? '' : `${amount.startsWith('-') ? '' : '+'}${withoutPadding(amount)}`;
