// Ledger API values as Daml JSON, from the value alone: no package is needed.
import type { Record as DamlRecord, Value } from '#proto/value';
import { DAY, formatInstant } from '../../core/base/time';

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** An object, or a list when the fields came without labels. */
export function recordToJson({ fields }: DamlRecord): Json {
  if (fields.some(({ label }) => !label)) return fields.map(({ value }) => valueToJson(value));
  return Object.fromEntries(fields.map(({ label, value }) => [label, valueToJson(value)]));
}

/** An optional inside an optional is a list of at most one, so that `Some None` is not `None`. */
function innerOptionalToJson(value: Value): Json {
  if (value.sum.case !== 'optional') return valueToJson(value);
  const inner = value.sum.value.value;
  return inner ? [innerOptionalToJson(inner)] : [];
}

/** Int64 and Numeric are strings, digit for digit. */
export function valueToJson(value: Value | undefined): Json {
  const sum = value?.sum;
  switch (sum?.case) {
    case undefined:
      return null;
    case 'unit':
      return {};
    case 'bool':
    case 'numeric':
    case 'party':
    case 'text':
    case 'contractId':
      return sum.value;
    case 'int64':
      return sum.value.toString();
    case 'date':
      return formatInstant(BigInt(sum.value) * DAY).replace(/T00:00:00Z$/, '');
    case 'timestamp':
      return formatInstant(sum.value);
    case 'optional':
      return sum.value.value ? innerOptionalToJson(sum.value.value) : null;
    case 'list':
      return sum.value.elements.map(valueToJson);
    case 'textMap':
      return Object.fromEntries(sum.value.entries.map((e) => [e.key, valueToJson(e.value)]));
    case 'genMap':
      return sum.value.entries.map((e) => [valueToJson(e.key), valueToJson(e.value)]);
    case 'record':
      return recordToJson(sum.value);
    case 'variant':
      return { tag: sum.value.constructor$, value: valueToJson(sum.value.value) };
    case 'enum':
      return sum.value.constructor$;
  }
}
