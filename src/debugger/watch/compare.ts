// Daml's order of values, made lenient for what a watch can write.
import {
  childrenOf,
  DamlRecord,
  itemsOf,
  List,
  showValue,
  type DamlValue,
} from '../../daml/engine';
import { compareValues } from '../../daml/engine/runtime/compare';
import { unmangle } from '../../daml/lf/lookup';
import { inputError, type WorkbenchError } from '../../core/base/errors';
import { hintOf } from '../../core/canton/ids';
import { tryInstant } from '../../core/base/time';
import { kindOf, summaryOf } from './summary';
import { asNumeric } from './arithmetic';

const sign = <T>(a: T, b: T): number => (a < b ? -1 : Number(a > b));

const unlike = (a: DamlValue, b: DamlValue): WorkbenchError =>
  inputError(`${summaryOf(a)} cannot be compared with ${summaryOf(b)}.`);

/** Text stands for a party by its name or id, and for a time, a date or a contract id. */
function compareWithText(value: DamlValue, text: string): number | undefined {
  if (typeof value !== 'object') return undefined;
  switch (value?.kind) {
    case 'party':
      return sign(text.includes('::') ? value.id : hintOf(value.id), text);
    case 'timestamp': {
      const micros = tryInstant(text);
      return micros === undefined ? undefined : sign(value.micros, micros);
    }
    case 'contractId':
    case 'date':
      return sign(showValue(value), text);
    default:
      return undefined;
  }
}

interface Construction {
  name: string;
  /** All the constructors of its type, in their order. */
  siblings: readonly string[];
  holds?: DamlValue;
}

function constructionOf(value: DamlValue): Construction | undefined {
  if (typeof value !== 'object') return undefined;
  switch (value?.kind) {
    case 'optional':
      return {
        name: value.value === undefined ? 'None' : 'Some',
        siblings: ['None', 'Some'],
        holds: value.value,
      };
    case 'enum':
    case 'variant': {
      const siblings = value.layout.names.map(unmangle);
      return {
        name: siblings[value.rank],
        siblings,
        holds: value.kind === 'variant' ? value.value : undefined,
      };
    }
    case 'record': {
      const name = unmangle(value.layout.ref.entityName).split('.').at(-1)!;
      return { name, siblings: [name], holds: value };
    }
    default:
      return undefined;
  }
}

function compareInTurn(left: DamlValue[], right: DamlValue[]): number {
  for (const [at, item] of left.slice(0, right.length).entries()) {
    const order = compare(item, right[at]);
    if (order !== 0) return order;
  }
  return sign(left.length, right.length);
}

/** A watch may write the fields in any order; the declared one decides. */
function compareFields(a: DamlRecord, b: DamlRecord): number {
  const names = childrenOf(a.layout.ref.packageId ? a : b).map(({ name }) => name);
  const valuesOf = (record: DamlRecord): DamlValue[] => {
    const fields = new Map(childrenOf(record).map(({ name, value }) => [name, value]));
    if (fields.size !== names.length || !names.every((name) => fields.has(name)))
      throw unlike(a, b);
    return names.map((name) => fields.get(name)!);
  };
  return compareInTurn(valuesOf(a), valuesOf(b));
}

function compareConstructed(a: DamlValue, b: DamlValue): number | undefined {
  const [x, y] = [constructionOf(a), constructionOf(b)];
  if (!x || !y) return undefined;
  if (x.name !== y.name) {
    const order = [x.siblings, y.siblings].find(
      (all) => all.includes(x.name) && all.includes(y.name),
    );
    if (!order) throw unlike(a, b);
    return sign(order.indexOf(x.name), order.indexOf(y.name));
  }
  if (x.holds === undefined || y.holds === undefined) return 0;
  if (a instanceof DamlRecord && b instanceof DamlRecord) return compareFields(a, b);
  return compare(x.holds, y.holds);
}

export function compare(a: DamlValue, b: DamlValue): number {
  const [x, y] = [asNumeric(a), asNumeric(b)];
  if (x && y) return sign(x.unscaled * 10n ** BigInt(y.scale), y.unscaled * 10n ** BigInt(x.scale));
  if (a instanceof List && b instanceof List) return compareInTurn(itemsOf(a), itemsOf(b));
  const reversed = typeof a === 'string' ? compareWithText(b, a) : undefined;
  if (reversed !== undefined) return -reversed;
  const order = typeof b === 'string' ? compareWithText(a, b) : compareConstructed(a, b);
  if (order !== undefined) return order;
  if (typeof a !== typeof b || kindOf(a) !== kindOf(b)) throw unlike(a, b);
  return compareValues(a, b);
}
