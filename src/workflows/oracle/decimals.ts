// A report's prices count units of 10^-18.
import { inputError } from '../../core/base/errors';

const PLACES = 18;

/** Daml's Decimal has 28 digits before the point and 10 after it. */
const DECIMAL_LIMIT = 10n ** 28n;

export function formatPrice(units: bigint): string {
  const digits = (units < 0n ? -units : units).toString().padStart(PLACES + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`;
}

export function parsePrice(text: string, what: string): bigint {
  const match = /^([+-]?\d{1,60})(?:\.(\d{1,18}))?$/.exec(text.trim());
  if (match) return BigInt(match[1] + (match[2] ?? '').padEnd(PLACES, '0'));
  throw inputError(`The ${what} is not a decimal of up to 18 places.`, 'Write it like 1234.56.');
}

/** Why Daml code may fail to hold this amount, if it may. */
export function decimalWarning(name: string, units: bigint): string | undefined {
  const size = units < 0n ? -units : units;
  if (size < DECIMAL_LIMIT) return undefined;
  return size < DECIMAL_LIMIT * 10n ** BigInt(PLACES)
    ? `The ${name} is too large for a Daml Decimal until it is divided by 10^18.`
    : `The ${name} is too large for a Daml Decimal, also when divided by 10^18.`;
}
