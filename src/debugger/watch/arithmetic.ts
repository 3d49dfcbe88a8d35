// A watch's sums, with Daml's rounding and its limits. An Int may stand beside a Numeric.
import { Numeric, type DamlValue } from '../../daml/engine';
import { fitInt64 } from '../../daml/engine/builtins/arithmetic';
import { divide, fitNumeric, multiply, rescale } from '../../daml/engine/runtime/numeric';
import { inputError } from '../../core/base/errors';
import { summaryOf } from './summary';

export type Operator = '+' | '-' | '*' | '/' | '%';

export function asNumeric(value: DamlValue): Numeric | undefined {
  if (typeof value === 'bigint') return new Numeric(value, 0);
  return value instanceof Numeric ? value : undefined;
}

const ON_INTS: Record<Operator, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

function onNumerics(operator: Operator, a: Numeric, b: Numeric): Numeric | undefined {
  const scale = Math.max(a.scale, b.scale);
  if (operator === '*') return multiply(scale, a, b);
  if (operator === '/') return divide(scale, a, b);
  const [x, y] = [rescale(a, scale), rescale(b, scale)];
  return x && y && fitNumeric(ON_INTS[operator](x.unscaled, y.unscaled), scale);
}

export function calculate(operator: Operator, a: DamlValue, b: DamlValue): DamlValue {
  const [x, y] = [asNumeric(a), asNumeric(b)];
  if (!x || !y) throw inputError(`${summaryOf(x ? b : a)} is not a number.`);
  const sum = `${summaryOf(a)} ${operator} ${summaryOf(b)}`;
  if (y.unscaled === 0n && (operator === '/' || operator === '%'))
    throw inputError(`${sum} divides by zero.`);
  const result =
    typeof a === 'bigint' && typeof b === 'bigint'
      ? fitInt64(ON_INTS[operator](a, b))
      : onNumerics(operator, x, y);
  if (result === undefined) throw inputError(`${sum} overflows.`);
  return result;
}
