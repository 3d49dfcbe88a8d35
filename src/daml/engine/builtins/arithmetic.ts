import type { BuiltinName } from '../../lf/ast';
import { typeOfRef } from '../../lf/types';
import { isDate, isTimestamp } from '../runtime/calendar';
import { Thrown } from '../runtime/code';
import {
  divide,
  fitNumeric,
  formatNumeric,
  multiply,
  rescale,
  round,
  truncate,
} from '../runtime/numeric';
import { Any, DamlDate, DamlRecord, Numeric, Timestamp } from '../runtime/values';
import { ARITHMETIC_ERROR } from '../runtime/exceptions';

function fail(name: BuiltinName, ...args: (bigint | Numeric)[]): never {
  const shown = args.map((arg) => (typeof arg === 'bigint' ? arg : formatNumeric(arg)));
  const message = `ArithmeticError while evaluating (${name} ${shown.join(' ')}).`;
  const error = new DamlRecord(ARITHMETIC_ERROR, [message]);
  throw new Thrown(new Any(typeOfRef(ARITHMETIC_ERROR.ref), error));
}

export const fitInt64 = (value: bigint): bigint | undefined =>
  BigInt.asIntN(64, value) === value ? value : undefined;

function power(base: bigint, exponent: bigint): bigint | undefined {
  if (exponent < 0n) return undefined;
  if (exponent < 64n) return fitInt64(base ** exponent);
  return base >= -1n && base <= 1n ? base ** (2n + (exponent & 1n)) : undefined;
}

// Where the result has a scale of its own, the first argument is a witness that carries it.
export const ARITHMETIC = {
  ADD_INT64: (a: bigint, b: bigint) => fitInt64(a + b) ?? fail('ADD_INT64', a, b),
  SUB_INT64: (a: bigint, b: bigint) => fitInt64(a - b) ?? fail('SUB_INT64', a, b),
  MUL_INT64: (a: bigint, b: bigint) => fitInt64(a * b) ?? fail('MUL_INT64', a, b),
  DIV_INT64: (a: bigint, b: bigint) =>
    (b === 0n ? undefined : fitInt64(a / b)) ?? fail('DIV_INT64', a, b),
  MOD_INT64: (a: bigint, b: bigint) => (b === 0n ? fail('MOD_INT64', a, b) : a % b),
  EXP_INT64: (a: bigint, b: bigint) => power(a, b) ?? fail('EXP_INT64', a, b),

  ADD_NUMERIC: (a: Numeric, b: Numeric) =>
    fitNumeric(a.unscaled + b.unscaled, a.scale) ?? fail('ADD_NUMERIC', a, b),
  SUB_NUMERIC: (a: Numeric, b: Numeric) =>
    fitNumeric(a.unscaled - b.unscaled, a.scale) ?? fail('SUB_NUMERIC', a, b),
  MUL_NUMERIC: (witness: Numeric, a: Numeric, b: Numeric) =>
    multiply(witness.scale, a, b) ?? fail('MUL_NUMERIC', witness, a, b),
  DIV_NUMERIC: (witness: Numeric, a: Numeric, b: Numeric) =>
    divide(witness.scale, a, b) ?? fail('DIV_NUMERIC', witness, a, b),
  ROUND_NUMERIC: (places: bigint, a: Numeric) =>
    round(places, a) ?? fail('ROUND_NUMERIC', places, a),
  CAST_NUMERIC: (witness: Numeric, a: Numeric) =>
    rescale(a, witness.scale) ?? fail('CAST_NUMERIC', witness, a),
  SHIFT_NUMERIC: (witness: Numeric, a: Numeric) => new Numeric(a.unscaled, witness.scale),
  INT64_TO_NUMERIC: (witness: Numeric, a: bigint) =>
    rescale(new Numeric(a, 0), witness.scale) ?? fail('INT64_TO_NUMERIC', witness, a),
  NUMERIC_TO_INT64: (a: Numeric) => fitInt64(truncate(a)) ?? fail('NUMERIC_TO_INT64', a),

  DATE_TO_UNIX_DAYS: (date: DamlDate) => BigInt(date.days),
  UNIX_DAYS_TO_DATE: (days: bigint) =>
    isDate(days) ? new DamlDate(Number(days)) : fail('UNIX_DAYS_TO_DATE', days),
  TIMESTAMP_TO_UNIX_MICROSECONDS: (time: Timestamp) => time.micros,
  UNIX_MICROSECONDS_TO_TIMESTAMP: (micros: bigint) =>
    isTimestamp(micros) ? new Timestamp(micros) : fail('UNIX_MICROSECONDS_TO_TIMESTAMP', micros),
};
