// Exact decimals of at most 38 digits. An operation gives `undefined` when its result does not fit.
import { Numeric } from './values';

export const MAX_DIGITS = 38;

const POWERS = Array.from({ length: 2 * MAX_DIGITS + 1 }, (_, power) => 10n ** BigInt(power));
const LIMIT = POWERS[MAX_DIGITS];

export const fitNumeric = (unscaled: bigint, scale: number): Numeric | undefined =>
  unscaled < LIMIT && unscaled > -LIMIT ? new Numeric(unscaled, scale) : undefined;

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

function divideHalfEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const twiceRest = abs(dividend - quotient * divisor) * 2n;
  const whole = abs(divisor);
  if (twiceRest < whole || (twiceRest === whole && (quotient & 1n) === 0n)) return quotient;
  return dividend < 0n === divisor < 0n ? quotient + 1n : quotient - 1n;
}

/** `dividend / divisor * 10^shift`, rounded. */
const quotientAt = (dividend: bigint, divisor: bigint, shift: number): bigint =>
  shift >= 0
    ? divideHalfEven(dividend * POWERS[shift], divisor)
    : divideHalfEven(dividend, divisor * POWERS[-shift]);

export const multiply = (scale: number, a: Numeric, b: Numeric): Numeric | undefined =>
  fitNumeric(quotientAt(a.unscaled * b.unscaled, 1n, scale - a.scale - b.scale), scale);

export const divide = (scale: number, a: Numeric, b: Numeric): Numeric | undefined =>
  b.unscaled === 0n
    ? undefined
    : fitNumeric(quotientAt(a.unscaled, b.unscaled, scale - a.scale + b.scale), scale);

export function round(places: bigint, { unscaled, scale }: Numeric): Numeric | undefined {
  if (places > scale || places <= scale - MAX_DIGITS) return undefined;
  const unit = POWERS[scale - Number(places)];
  return fitNumeric(divideHalfEven(unscaled, unit) * unit, scale);
}

/** The same number at another scale, if no digit is lost. */
export function rescale(value: Numeric, scale: number): Numeric | undefined {
  if (scale >= value.scale) return fitNumeric(value.unscaled * POWERS[scale - value.scale], scale);
  const unit = POWERS[value.scale - scale];
  return value.unscaled % unit === 0n ? new Numeric(value.unscaled / unit, scale) : undefined;
}

export const truncate = ({ unscaled, scale }: Numeric): bigint => unscaled / POWERS[scale];

/** Reads digits with an optional sign and point, if they fit the scale exactly. */
export function parseNumeric(text: string, scale: number): Numeric | undefined {
  const match = /^([+-]?)(\d+)(?:\.(\d*))?$/.exec(text);
  if (!match) return undefined;
  const [, sign, digits, places = ''] = match;
  const whole = digits.replace(/^0+/, '');
  if (whole.length > MAX_DIGITS - scale || /[1-9]/.test(places.slice(scale))) return undefined;
  return new Numeric(BigInt(`${sign}0${whole}${places.slice(0, scale).padEnd(scale, '0')}`), scale);
}

/** With every place of its scale, as on the Ledger API: `1.50`, or `7.` at scale 0. */
export function formatScaled({ unscaled, scale }: Numeric): string {
  const digits = String(abs(unscaled)).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** As Daml's `show` has it: `1.5`, or `7.0`. */
export const formatNumeric = (value: Numeric): string =>
  formatScaled(value).replace(/0+$/, '').replace(/\.$/, '.0');
