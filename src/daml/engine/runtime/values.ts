// Values while Daml runs. They are immutable, and carry enough to be shown without their type.
import type { Ref, Type } from '../../lf/ast';
import type { Closure } from './code';
import type { DamlMap } from './ordered-map';

/** `null` is Unit, `bigint` is Int64 and `string` is Text. */
export type DamlValue =
  | null
  | boolean
  | bigint
  | string
  | Numeric
  | Party
  | ContractId
  | Timestamp
  | DamlDate
  | DamlRecord
  | Variant
  | Enum
  | Struct
  | List
  | Optional
  | DamlMap
  | Any
  | TypeRep
  | Closure;

/** A data type, with the names of its fields or constructors in order. */
export interface Layout {
  readonly ref: Ref;
  readonly names: readonly string[];
}

export class Numeric {
  readonly kind = 'numeric';
  constructor(
    readonly unscaled: bigint,
    readonly scale: number,
  ) {}
}

export class Party {
  readonly kind = 'party';
  constructor(readonly id: string) {}
}

export class ContractId {
  readonly kind = 'contractId';
  constructor(readonly id: string) {}
}

export class Timestamp {
  readonly kind = 'timestamp';
  constructor(readonly micros: bigint) {}
}

export class DamlDate {
  readonly kind = 'date';
  constructor(readonly days: number) {}
}

/** Also the value of an interface, which is its template's payload. */
export class DamlRecord {
  readonly kind = 'record';
  constructor(
    readonly layout: Layout,
    readonly values: readonly DamlValue[],
  ) {}
}

export class Variant {
  readonly kind = 'variant';
  constructor(
    readonly layout: Layout,
    readonly rank: number,
    readonly value: DamlValue,
  ) {}
}

export class Enum {
  readonly kind = 'enum';
  constructor(
    readonly layout: Layout,
    readonly rank: number,
  ) {}
}

/** Its fields are sorted by name. */
export class Struct {
  readonly kind = 'struct';
  constructor(
    readonly names: readonly string[],
    readonly values: readonly DamlValue[],
  ) {}
}

/** The empty list is `NIL`, the only one with no tail. */
export class List {
  readonly kind = 'list';
  constructor(
    readonly head: DamlValue,
    readonly tail: List | undefined,
  ) {}
}

/** `NONE` is the only one with no value. */
export class Optional {
  readonly kind = 'optional';
  constructor(readonly value: DamlValue | undefined) {}
}

/** Also an `AnyException`. */
export class Any {
  readonly kind = 'any';
  constructor(
    readonly type: Type,
    readonly value: DamlValue,
  ) {}
}

export class TypeRep {
  readonly kind = 'typeRep';
  constructor(readonly type: Type) {}
}

export const NIL = new List(null, undefined);
export const NONE = new Optional(undefined);

export const optionalOf = (value: DamlValue | undefined): Optional =>
  value === undefined ? NONE : new Optional(value);

export function listOf(items: readonly DamlValue[], tail = NIL): List {
  let list = tail;
  for (let at = items.length - 1; at >= 0; at--) list = new List(items[at], list);
  return list;
}

export function itemsOf<T extends DamlValue = DamlValue>(list: List): T[] {
  const items: T[] = [];
  for (let rest = list; rest.tail; rest = rest.tail) items.push(rest.head as T);
  return items;
}

/** How many fields are left when the `None`s at the end are dropped, as a ledger stores it. */
export function storedFieldCount({ values }: DamlRecord): number {
  let count = values.length;
  while (count > 0 && values[count - 1] === NONE) count--;
  return count;
}
