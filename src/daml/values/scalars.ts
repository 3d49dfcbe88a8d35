// Daml's scalars, read from JSON. Each reader gives a value, or says what it expected.
import type { Value } from '#proto/value';
import { DAY, tryInstant } from '../../core/base/time';
import type { BuiltinTypeName } from '../lf/ast';

const NUMERIC_DIGITS = 38;
const [FIRST_INSTANT, LAST_INSTANT] = [-62135596800000000n, 253402300799999999n];

export type Reading = Value['sum'] | { expected: string };

/** A JavaScript number is taken only where it cannot have been rounded. */
function digitsOf(json: unknown): string | undefined {
  if (typeof json === 'string') return json.trim();
  if (typeof json === 'bigint' || Number.isSafeInteger(json)) return String(json);
  const isShort = typeof json === 'number' && Number(json.toPrecision(15)) === json;
  return isShort && Math.abs(json) < Number.MAX_SAFE_INTEGER ? String(json) : undefined;
}

function int64(json: unknown): Reading {
  const digits = digitsOf(json) ?? '';
  if (!/^[+-]?\d{1,100}$/.test(digits)) return { expected: 'a whole number' };
  const value = BigInt(digits.replace('+', ''));
  if (BigInt.asIntN(64, value) !== value) return { expected: 'a whole number that fits 64 bits' };
  return { case: 'int64', value };
}

export function numeric(json: unknown, scale: number): Reading {
  const match = /^([+-]?)(\d{0,100})(?:\.(\d{0,100}))?(?:e([+-]?\d{1,3}))?$/i.exec(
    digitsOf(json) ?? '',
  );
  const [, sign, whole = '', places = '', exponent = '0'] = match ?? [];
  if (!whole && !places) return { expected: 'a decimal number' };
  const shift = scale + Number(exponent) - places.length;
  const [written, power] = [BigInt(whole + places), 10n ** BigInt(Math.abs(shift))];
  if (shift < 0 && written % power !== 0n) {
    return { expected: `a number with at most ${scale} digits after the point` };
  }
  const units = shift < 0 ? written / power : written * power;
  if (units >= 10n ** BigInt(NUMERIC_DIGITS)) {
    return { expected: `a number with at most ${NUMERIC_DIGITS - scale} digits before the point` };
  }
  const digits = units.toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  const minus = sign === '-' && units > 0n ? '-' : '';
  return { case: 'numeric', value: `${minus}${digits.slice(0, point)}.${digits.slice(point)}` };
}

function instantOf(text: string): bigint | undefined {
  const micros = tryInstant(text);
  return micros !== undefined && micros >= FIRST_INSTANT && micros <= LAST_INSTANT
    ? micros
    : undefined;
}

/** As in Canton, nanoseconds are cut to microseconds. */
function timestamp(json: unknown): Reading {
  const value =
    typeof json === 'string' ? instantOf(json.replace(/(\.\d{6})\d{1,3}/, '$1')) : undefined;
  if (value === undefined) return { expected: 'a time such as 2026-01-31T12:00:00Z' };
  return { case: 'timestamp', value };
}

function date(json: unknown): Reading {
  const micros = typeof json === 'string' ? instantOf(`${json.trim()}T00:00Z`) : undefined;
  if (micros === undefined) return { expected: 'a date such as 2026-01-31' };
  return { case: 'date', value: Number(micros / DAY) };
}

function text(json: unknown): Reading {
  if (typeof json !== 'string') return { expected: 'text, in quotes' };
  if (json.includes('\0') || /\p{Surrogate}/u.test(json)) {
    return { expected: 'text with no NUL and no broken character' };
  }
  return { case: 'text', value: json };
}

const matching =
  (kind: 'party' | 'contractId', pattern: RegExp, expected: string) =>
  (json: unknown): Reading =>
    typeof json === 'string' && pattern.test(json.trim())
      ? { case: kind, value: json.trim() }
      : { expected };

export const SCALARS: Partial<Record<BuiltinTypeName, (json: unknown) => Reading>> = {
  BOOL: (json) =>
    typeof json === 'boolean' ? { case: 'bool', value: json } : { expected: 'true or false' },
  INT64: int64,
  TIMESTAMP: timestamp,
  DATE: date,
  TEXT: text,
  PARTY: matching('party', /^[\w: -]{1,255}$/, 'a party id'),
  CONTRACT_ID: matching('contractId', /^([0-9a-f]{2}){1,255}$/, 'a contract id'),
};
