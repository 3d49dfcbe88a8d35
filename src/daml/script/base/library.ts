// Values of a DAR's own daml-script library. Its constructors and fields move between SDKs, so
// they are built and read by name.
import {
  Any,
  DamlRecord,
  itemsOf,
  listOf,
  optionalOf,
  Party,
  TypeRep,
  Variant,
  ContractId,
} from '../../engine';
import type { DamlValue, Layout, List, Optional } from '../../engine';
import { requireDefinition } from '../../engine/runtime/definitions';
import { DamlMap } from '../../engine/runtime/ordered-map';
import { layoutOf } from '../../engine/runtime/types';
import type { Package, PackageResolver, Ref } from '../../lf/ast';
import { requirePackage } from '../../lf/lookup';
import { typeOfRef } from '../../lf/types';
import { ScriptStopped } from './failures';
import type { FailureStatus } from './ledger';

/** One that the type lacks is ignored. */
export type Fields = Readonly<Record<string, DamlValue | undefined>>;

export function field<T extends DamlValue>(record: DamlValue, name: string): T {
  const { layout, values } = record as DamlRecord;
  return values[layout.names.indexOf(name)] as T;
}

export const itemsIn = <T extends DamlValue>(record: DamlValue, name: string): T[] =>
  itemsOf<T>(field<List>(record, name));

/** Also `undefined` when this SDK's record has no such field. */
export const optionalIn = <T extends DamlValue>(record: DamlValue, name: string): T | undefined =>
  (field<Optional>(record, name) as Optional | undefined)?.value as T | undefined;

/** What a record of one field wraps. */
export const unwrapped = <T extends DamlValue>(record: DamlValue): T =>
  (record as DamlRecord).values[0] as T;

/** Of a `TemplateTypeRep`, an `AnyTemplate` or an `AnyChoice`. */
export const refIn = (wrapper: DamlValue): Ref =>
  (unwrapped<TypeRep | Any>(wrapper).type as { ref: Ref }).ref;

export const partyIdsIn = (record: DamlValue, name: string): string[] =>
  itemsIn<Party>(record, name).map(({ id }) => id);

export const partyList = (ids: readonly string[]): List => listOf(ids.map((id) => new Party(id)));

export const optionally = <T>(value: T | undefined, convert: (value: T) => DamlValue): Optional =>
  optionalOf(value === undefined ? undefined : convert(value));

const QUESTIONS = 'Daml.Script.Internal.Questions.';

export class Library {
  private readonly own: Package;
  private readonly layouts = new Map<string, Layout>();

  constructor(
    readonly packages: PackageResolver,
    /** Of every package in the DAR. */
    private readonly packageIds: readonly string[],
    packageId: string,
  ) {
    this.own = requirePackage(packages, packageId);
  }

  /** `name` is `Module:Type`. A module that is not under `DA` is one of the questions'. */
  layout(name: string): Layout {
    let layout = this.layouts.get(name);
    if (!layout) this.layouts.set(name, (layout = layoutOf(this.packages, this.refOf(name))));
    return layout;
  }

  private refOf(name: string): Ref {
    const [module, entityName] = name.split(':');
    const moduleName = module.startsWith('DA.') ? module : QUESTIONS + module;
    // Each of these modules of the standard library is a small package, named after it.
    const suffix = `-${module.replaceAll('.', '-')}`;
    const packageId = this.own.modules.has(moduleName)
      ? this.own.id
      : this.packageIds.find((id) => this.packages.get(id)?.name.endsWith(suffix));
    if (packageId) return { packageId, moduleName, entityName };
    throw new ScriptStopped('UNKNOWN_QUESTION', `This DAR's daml-script has no ${moduleName}.`);
  }

  record(name: string, fields: Fields): DamlRecord {
    const layout = this.layout(name);
    return new DamlRecord(
      layout,
      layout.names.map((each) => fields[each]!),
    );
  }

  /** `undefined` when this SDK has no such constructor, or gives it other fields. */
  tryVariant(name: string, constructor: string, fields: Fields = {}): Variant | undefined {
    const layout = this.layout(name);
    const rank = layout.names.indexOf(constructor);
    const { shape } = requireDefinition(this.packages, 'dataTypes', layout.ref);
    if (rank < 0 || shape.kind !== 'variant') return undefined;
    if (shape.constructors[rank].type.kind !== 'con') return new Variant(layout, rank, null);
    const record = this.record(`${name}.${constructor}`, fields);
    return record.values.includes(undefined!) ? undefined : new Variant(layout, rank, record);
  }

  variant(name: string, constructor: string, value: DamlValue): Variant {
    const layout = this.layout(name);
    return new Variant(layout, layout.names.indexOf(constructor), value);
  }

  either(side: 'Left' | 'Right', value: DamlValue): Variant {
    return this.variant('DA.Types:Either', side, value);
  }

  tuple(...values: DamlValue[]): DamlRecord {
    return new DamlRecord(
      this.layout(values.length === 2 ? 'DA.Types:Tuple2' : 'DA.Types:Tuple3'),
      values,
    );
  }

  typeRep(ref: Ref): DamlRecord {
    const layout = this.layout('DA.Internal.Any:TemplateTypeRep');
    return new DamlRecord(layout, [new TypeRep(typeOfRef(ref))]);
  }

  anyTemplate(payload: DamlRecord): DamlRecord {
    const any = new Any(typeOfRef(payload.layout.ref), payload);
    return new DamlRecord(this.layout('DA.Internal.Any:AnyTemplate'), [any]);
  }

  anyContractId(templateId: Ref, contractId: string): DamlRecord {
    const values = [this.typeRep(templateId), new ContractId(contractId)];
    return new DamlRecord(this.layout('Util:AnyContractId'), values);
  }

  /** Before SDK 3.5 the key is held in an `Any`. */
  anyContractKey(templateId: Ref, key: Any): DamlRecord {
    const isBare = this.own.modules.get(`${QUESTIONS}Commands`)?.dataTypes.has('AnyContractKey');
    const layout = this.layout(`${isBare ? 'Commands' : 'DA.Internal.Any'}:AnyContractKey`);
    return new DamlRecord(layout, [isBare ? key.value : key, this.typeRep(templateId)]);
  }

  failureStatus({ errorId, category, message, meta }: FailureStatus): DamlRecord {
    return this.record('DA.Internal.Fail.Types:FailureStatus', {
      errorId,
      category: BigInt(category),
      message,
      meta: Object.entries(meta).reduce((map, entry) => map.with(...entry), new DamlMap(true)),
    });
  }
}

/** Of an `AnyContractKey`, in either form. No key is itself an `Any`. */
export function keyIn(anyKey: DamlValue): DamlValue {
  const key = unwrapped(anyKey);
  return key instanceof Any ? key.value : key;
}
