// Serializable types as plain data, for forms. The comments give each type's Daml JSON.

export type TypeDescription =
  /** `{}` */
  | { kind: 'unit' }
  | { kind: 'bool' }
  /** A string of digits. */
  | { kind: 'int64' }
  /** A string of digits, with at most `scale` of its 38 after the point. */
  | { kind: 'numeric'; scale: number }
  | { kind: 'text' }
  | { kind: 'party' }
  /** `2026-01-31` */
  | { kind: 'date' }
  /** `2026-01-31T12:00:00.000001Z` */
  | { kind: 'timestamp' }
  /** `target` is the `Module:Name` of the template or interface. */
  | { kind: 'contractId'; target?: string }
  /** `null` or the item. Directly inside another optional: `[]` or `[item]`. */
  | { kind: 'optional'; item: TypeDescription }
  | { kind: 'list'; item: TypeDescription }
  /** An object. */
  | { kind: 'textMap'; value: TypeDescription }
  /** A list of `[key, value]`. */
  | { kind: 'genMap'; key: TypeDescription; value: TypeDescription }
  /** A record, variant or enum, found in `DataDescriptions` under `id`; it may hold itself. */
  | { kind: 'data'; id: string }
  /** No form can be made for it, so it is written as JSON. */
  | { kind: 'opaque'; name: string };

export interface FieldDescription {
  name: string;
  type: TypeDescription;
  /** The type as Daml writes it, such as `Optional [Party]`. */
  typeName: string;
}

export type DataDescription = { name: string } &
  /** An object. */
  (
    | { kind: 'record'; fields: FieldDescription[] }
    /** `{"tag": name, "value": …}` */
    | { kind: 'variant'; constructors: FieldDescription[] }
    /** The constructor's name. */
    | { kind: 'enum'; constructors: string[] }
  );

export type DataDescriptions = Record<string, DataDescription>;

/** A type with every data type that it reaches. */
export interface DescribedType {
  root: TypeDescription;
  data: DataDescriptions;
}

export interface ChoiceSummary {
  name: string;
  consuming: boolean;
  /** For a choice that comes from an interface, that interface's `#package-name:Module:Name`. */
  interfaceId?: string;
  argument: { name: string; typeName: string }[];
  returnType: string;
}

/** A template or an interface. */
export interface TemplateSummary {
  /** `#package-name:Module:Name`, as commands name it. */
  id: string;
  /** `Module:Name` */
  name: string;
  kind: 'template' | 'interface';
  packageId: string;
  packageName: string;
  packageVersion: string;
  /** Of the payload, or of an interface's view. */
  fields: { name: string; typeName: string }[];
  keyType?: string;
  /** The ids of the interfaces that it implements or requires. */
  interfaces: string[];
  choices: ChoiceSummary[];
}

/** `owner : Party, amount : Decimal` */
export const fieldsText = (fields: TemplateSummary['fields']): string =>
  fields.map(({ name, typeName }) => `${name} : ${typeName}`).join(', ');
