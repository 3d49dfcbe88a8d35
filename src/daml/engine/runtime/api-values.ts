// From the machine's values to the Ledger API's. Messages are written as literals, which is
// several times quicker than `create`.
import type { Identifier, RecordField, Value } from '#proto/value';
import type { Ref } from '../../lf/ast';
import { spend, spendOn } from './budget';
import { crash, interpretationFailure } from './failure';
import { formatScaled } from './numeric';
import { itemsOf, storedFieldCount, type DamlValue } from './values';

export const MAX_NESTING = 100;
const STEPS_A_PART = 10;

const API = 'com.daml.ledger.api.v2';
const valueOf = (sum: Value['sum']): Value => ({ $typeName: `${API}.Value`, sum });
const UNIT = valueOf({ case: 'unit', value: { $typeName: 'google.protobuf.Empty' } });

const identifiers = new WeakMap<Ref, Identifier>();

export function toIdentifier(ref: Ref): Identifier {
  let identifier = identifiers.get(ref);
  if (!identifier) {
    const { packageId, moduleName, entityName } = ref;
    identifier = { $typeName: `${API}.Identifier`, packageId, moduleName, entityName };
    identifiers.set(ref, identifier);
  }
  return identifier;
}

/** Why a ledger cannot store this text, if it cannot. */
export const textFault = (text: string): string | undefined =>
  text.includes('\0') ? 'Text contains null character' : undefined;

function storable(text: string): string {
  const fault = textFault(spendOn(text));
  if (fault) throw interpretationFailure('MALFORMED_TEXT', `Text is malformed: ${fault}`);
  return text;
}

/** Throws a `Failure` for a value that no ledger may hold. */
export const toApiValue = (value: DamlValue, nesting = 0): Value =>
  apiValueAround(value, nesting, toApiValue);

/** One level of `toApiValue`: `convert` gives the parts inside it. */
export function apiValueAround(
  value: DamlValue,
  nesting: number,
  convert: (part: DamlValue, nesting: number) => Value,
): Value {
  if (nesting > MAX_NESTING) {
    const text = `Value exceeds maximum nesting value of ${MAX_NESTING}`;
    throw interpretationFailure('VALUE_NESTING', text);
  }
  spend(STEPS_A_PART);
  if (value === null) return UNIT;
  if (typeof value === 'string') return valueOf({ case: 'text', value: storable(value) });
  if (typeof value === 'bigint') return valueOf({ case: 'int64', value });
  if (typeof value === 'boolean') return valueOf({ case: 'bool', value });
  const inner = nesting + 1;
  switch (value.kind) {
    case 'party':
      return valueOf({ case: 'party', value: value.id });
    case 'contractId':
      return valueOf({ case: 'contractId', value: value.id });
    case 'numeric':
      return valueOf({ case: 'numeric', value: formatScaled(value) });
    case 'timestamp':
      return valueOf({ case: 'timestamp', value: value.micros });
    case 'date':
      return valueOf({ case: 'date', value: value.days });
    case 'record': {
      const { layout, values } = value;
      const fields: RecordField[] = [];
      for (let at = 0, count = storedFieldCount(value); at < count; at++) {
        const label = layout.names[at];
        fields.push({ $typeName: `${API}.RecordField`, label, value: convert(values[at], inner) });
      }
      const recordId = toIdentifier(layout.ref);
      return valueOf({ case: 'record', value: { $typeName: `${API}.Record`, recordId, fields } });
    }
    case 'variant':
      return valueOf({
        case: 'variant',
        value: {
          $typeName: `${API}.Variant`,
          variantId: toIdentifier(value.layout.ref),
          constructor$: value.layout.names[value.rank],
          value: convert(value.value, inner),
        },
      });
    case 'enum':
      return valueOf({
        case: 'enum',
        value: {
          $typeName: `${API}.Enum`,
          enumId: toIdentifier(value.layout.ref),
          constructor$: value.layout.names[value.rank],
        },
      });
    case 'optional': {
      const $typeName = `${API}.Optional` as const;
      if (value.value === undefined) return valueOf({ case: 'optional', value: { $typeName } });
      return valueOf({
        case: 'optional',
        value: { $typeName, value: convert(value.value, inner) },
      });
    }
    case 'list': {
      const elements = itemsOf(value).map((item) => convert(item, inner));
      return valueOf({ case: 'list', value: { $typeName: `${API}.List`, elements } });
    }
    case 'map': {
      if (value.isTextMap) {
        const entries = value.entries().map(([key, item]) => ({
          $typeName: `${API}.TextMap.Entry` as const,
          key: storable(key as string),
          value: convert(item, inner),
        }));
        return valueOf({ case: 'textMap', value: { $typeName: `${API}.TextMap`, entries } });
      }
      const entries = value.entries().map(([key, item]) => ({
        $typeName: `${API}.GenMap.Entry` as const,
        key: convert(key, inner),
        value: convert(item, inner),
      }));
      return valueOf({ case: 'genMap', value: { $typeName: `${API}.GenMap`, entries } });
    }
    default:
      throw crash(`a value of kind ${value.kind} cannot be stored`);
  }
}

/** The form that a stream that is not verbose gives: no ids and no labels. */
export function withoutLabels(whole: Value): Value {
  const { sum } = whole;
  const strip = (part: Value | undefined): Value | undefined => part && withoutLabels(part);
  switch (sum.case) {
    case 'record': {
      const fields = sum.value.fields.map(({ $typeName, value }) => ({
        $typeName,
        label: '',
        value: strip(value),
      }));
      return valueOf({ case: 'record', value: { $typeName: `${API}.Record`, fields } });
    }
    case 'variant': {
      const { $typeName, constructor$, value } = sum.value;
      return valueOf({ case: 'variant', value: { $typeName, constructor$, value: strip(value) } });
    }
    case 'enum': {
      const { $typeName, constructor$ } = sum.value;
      return valueOf({ case: 'enum', value: { $typeName, constructor$ } });
    }
    case 'optional':
      if (!sum.value.value) return whole;
      return valueOf({ case: 'optional', value: { ...sum.value, value: strip(sum.value.value) } });
    case 'list': {
      const elements = sum.value.elements.map(withoutLabels);
      return valueOf({ case: 'list', value: { ...sum.value, elements } });
    }
    case 'textMap': {
      const entries = sum.value.entries.map((entry) => ({ ...entry, value: strip(entry.value) }));
      return valueOf({ case: 'textMap', value: { ...sum.value, entries } });
    }
    case 'genMap': {
      const entries = sum.value.entries.map(({ $typeName, key, value }) => ({
        $typeName,
        key: strip(key),
        value: strip(value),
      }));
      return valueOf({ case: 'genMap', value: { ...sum.value, entries } });
    }
    default:
      return whole;
  }
}
