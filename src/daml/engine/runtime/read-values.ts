// From the Ledger API's values to the machine's, led by their type. As upgrades need, a record may
// lack optional fields, or have more fields than its type if those are `None`.
import { toJsonString } from '@bufbuild/protobuf';
import { ValueSchema, type RecordField, type Value } from '#proto/value';
import type { PackageResolver, Ref, Type } from '../../lf/ast';
import { formatRef, qualifiedName } from '../../lf/lookup';
import { formatType, membersOf } from '../../lf/types';
import { MAX_NESTING, textFault } from './api-values';
import { spend, spendingFreely } from './budget';
import { requireDefinition, unknown } from './definitions';
import { Failure } from './failure';
import { parseNumeric } from './numeric';
import { DamlMap } from './ordered-map';
import { layoutOf } from './types';
import { ContractId, DamlDate, DamlRecord, Enum, listOf, NONE, Optional, Party } from './values';
import { Timestamp, Variant, type DamlValue, type Layout } from './values';

const refuse = (text: string): Failure => new Failure('COMMAND_PREPROCESSING_FAILED', text);

function mismatch(type: Type, value: Value | undefined): Failure {
  const sum = value?.sum;
  const isPlain = typeof sum?.value !== 'object';
  const shown = value && isPlain ? toJsonString(ValueSchema, value) : (sum?.case ?? 'nothing');
  return refuse(`mismatching type: ${formatType(type)} and value: ${shown}`);
}

/** A data type at some type arguments. */
interface Instance {
  readonly kind: string;
  readonly layout: Layout;
  /** Of its fields or constructors. */
  readonly types: readonly Type[];
}

const instances = new WeakMap<Type, Instance>();

function instanceOf(packages: PackageResolver, type: Type & { kind: 'con' }): Instance {
  let instance = instances.get(type);
  if (!instance) {
    const dataType = requireDefinition(packages, 'dataTypes', type.ref);
    const types = membersOf(dataType, type.args).map((member) => member.type);
    instance = { kind: dataType.shape.kind, layout: layoutOf(packages, type.ref), types };
    instances.set(type, instance);
  }
  return instance;
}

/** Another version of the same type is as good as the type itself. */
function checkId({ ref }: Layout, given: Ref | undefined): void {
  if (!given || (given.entityName === ref.entityName && given.moduleName === ref.moduleName))
    return;
  throw refuse(
    `Mismatching variant id, the type tells us ${qualifiedName(ref)}, but the value tells us ${qualifiedName(given)}`,
  );
}

function rankOf({ kind, layout }: Instance, name: string): number {
  const rank = layout.names.indexOf(name);
  if (rank >= 0) return rank;
  const noun = kind === 'enum' ? 'enumeration' : kind;
  throw unknown(`constructor ${name} in ${noun} ${formatRef(layout.ref)}`);
}

/** The given fields in the type's order, then those that the type lacks. */
function arrange(
  { names, ref }: Layout,
  given: readonly RecordField[],
): (RecordField | undefined)[] {
  const misplaced = given.findIndex(({ label }, at) => label && label !== names[at]);
  if (misplaced < 0) return given as RecordField[];
  const byLabel = new Map<string, RecordField>();
  for (const field of given) {
    if (!field.label) {
      if (misplaced >= names.length) return given as RecordField[];
      throw refuse(
        `Mismatching record field label '${given[misplaced].label}' (expecting '${names[misplaced]}') for record ${formatRef(ref)}`,
      );
    }
    if (byLabel.has(field.label)) throw refuse(`Duplicate label ${field.label} in record`);
    byLabel.set(field.label, field);
  }
  const extra = given.filter(({ label }) => !names.includes(label));
  return [...names.map((name) => byLabel.get(name)), ...extra];
}

function checkDroppable({ label, value }: RecordField): void {
  if (value?.sum.case !== 'optional') {
    const name = label && ` "${label}"`;
    throw refuse(`Found non-optional extra field${name}, cannot remove for downgrading.`);
  }
  if (value.sum.value.value) {
    const name = label && ` ("${label}")`;
    throw refuse(
      `An optional contract field${name} with a value of Some may not be dropped during downgrading.`,
    );
  }
}

function checkedText(text: string): string {
  const fault = textFault(text);
  if (fault) throw refuse(fault);
  return text;
}

class Reader {
  constructor(private readonly packages: PackageResolver) {}

  read(type: Type, value: Value | undefined, nesting: number): DamlValue {
    if (nesting > MAX_NESTING) {
      throw refuse(`Provided value exceeds maximum nesting level of ${MAX_NESTING}`);
    }
    spend(2);
    let result: DamlValue | undefined;
    if (value && type.kind === 'builtin') result = this.builtin(type, value, nesting + 1);
    else if (value && type.kind === 'con') {
      result = this.data(instanceOf(this.packages, type), value, nesting + 1);
    }
    if (result === undefined) throw mismatch(type, value);
    return result;
  }

  private builtin(
    { name, args }: Type & { kind: 'builtin' },
    { sum }: Value,
    inner: number,
  ): DamlValue | undefined {
    switch (sum.case) {
      case 'unit':
        return name === 'UNIT' ? null : undefined;
      case 'bool':
        return name === 'BOOL' ? sum.value : undefined;
      case 'int64':
        return name === 'INT64' ? sum.value : undefined;
      case 'text':
        return name === 'TEXT' ? checkedText(sum.value) : undefined;
      case 'party':
        return name === 'PARTY' ? new Party(sum.value) : undefined;
      case 'contractId':
        return name === 'CONTRACT_ID' ? new ContractId(sum.value) : undefined;
      case 'timestamp':
        return name === 'TIMESTAMP' ? new Timestamp(sum.value) : undefined;
      case 'date':
        return name === 'DATE' ? new DamlDate(sum.value) : undefined;
      case 'numeric': {
        if (name !== 'NUMERIC' || args[0].kind !== 'nat') return undefined;
        const numeric = parseNumeric(sum.value, args[0].value);
        if (numeric) return numeric;
        const type = `(Numeric ${args[0].value})`;
        throw refuse(
          /[1-9]/.test(sum.value.split('.')[1]?.slice(args[0].value) ?? '')
            ? `Cannot represent ${sum.value} as ${type} without loss of precision`
            : `Out-of-bounds ${type} ${sum.value}`,
        );
      }
      case 'optional':
        if (name !== 'OPTIONAL') return undefined;
        return sum.value.value ? new Optional(this.read(args[0], sum.value.value, inner)) : NONE;
      case 'list':
        if (name !== 'LIST') return undefined;
        return listOf(sum.value.elements.map((item) => this.read(args[0], item, inner)));
      case 'textMap':
        if (name !== 'TEXTMAP') return undefined;
        return sum.value.entries.reduce(
          (map, { key, value }) => map.with(checkedText(key), this.read(args[0], value, inner)),
          new DamlMap(true),
        );
      case 'genMap':
        if (name !== 'GENMAP') return undefined;
        return sum.value.entries.reduce(
          (map, { key, value }) =>
            map.with(this.read(args[0], key, inner), this.read(args[1], value, inner)),
          new DamlMap(false),
        );
      default:
        return undefined;
    }
  }

  private data(instance: Instance, { sum }: Value, inner: number): DamlValue | undefined {
    const { layout, types } = instance;
    if (sum.case !== instance.kind) return undefined;
    switch (sum.case) {
      case 'record': {
        checkId(layout, sum.value.recordId);
        const fields = arrange(layout, sum.value.fields);
        const values = types.map((type, at) => {
          const field = fields[at];
          if (field) return this.read(type, field.value, inner);
          if (type.kind === 'builtin' && type.name === 'OPTIONAL') return NONE;
          throw refuse(
            `Missing non-optional field "${layout.names[at]}", cannot upgrade non-optional fields.`,
          );
        });
        for (let at = types.length; at < fields.length; at++) checkDroppable(fields[at]!);
        return new DamlRecord(layout, values);
      }
      case 'variant': {
        checkId(layout, sum.value.variantId);
        const rank = rankOf(instance, sum.value.constructor$);
        return new Variant(layout, rank, this.read(types[rank], sum.value.value, inner));
      }
      case 'enum':
        checkId(layout, sum.value.enumId);
        return new Enum(layout, rankOf(instance, sum.value.constructor$));
      default:
        return undefined;
    }
  }
}

/** Throws a `Failure` when the value is not of the type. */
export const fromApiValue = (packages: PackageResolver, type: Type, value: Value): DamlValue =>
  spendingFreely(() => new Reader(packages).read(type, value, 0));
