// Daml-LF 2.1 to 2.3. Names are as the package stores them: dotted, and still mangled.
// The decoder fills modules and expression bodies on first use, so reading one may throw.
import type { BuiltinTypeName } from './builtins';
import type { Expr } from './expressions';

export type * from './expressions';
export type { BuiltinName, BuiltinTypeName } from './builtins';

/** Names a definition. It has the fields of the Ledger API's `Identifier`. */
export interface Ref {
  readonly packageId: string;
  readonly moduleName: string;
  readonly entityName: string;
}

/** Lines and columns count from 0. */
export interface Location {
  /** When absent, the module of the definition that reached this place. */
  readonly module?: { readonly packageId: string; readonly moduleName: string };
  readonly startLine: number;
  readonly startColumn: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export type Kind =
  | { readonly kind: 'star' }
  | { readonly kind: 'nat' }
  | { readonly kind: 'arrow'; readonly params: readonly Kind[]; readonly result: Kind };

export interface TypeVar {
  readonly name: string;
  readonly kind: Kind;
}

/** A field, a variant's constructor or a bound variable. */
export interface Typed {
  readonly name: string;
  readonly type: Type;
}

/** Applications are flattened into `args`. Equal types are often, but not always, one object. */
export type Type =
  | { readonly kind: 'var'; readonly name: string; readonly args: readonly Type[] }
  | { readonly kind: 'con'; readonly ref: Ref; readonly args: readonly Type[] }
  | { readonly kind: 'synonym'; readonly ref: Ref; readonly args: readonly Type[] }
  | { readonly kind: 'builtin'; readonly name: BuiltinTypeName; readonly args: readonly Type[] }
  | { readonly kind: 'forall'; readonly vars: readonly TypeVar[]; readonly body: Type }
  | { readonly kind: 'struct'; readonly fields: readonly Typed[] }
  | { readonly kind: 'nat'; readonly value: number };

export interface Definition {
  readonly name: string;
  readonly location?: Location;
}

export type DataShape =
  | { readonly kind: 'record'; readonly fields: readonly Typed[] }
  | { readonly kind: 'variant'; readonly constructors: readonly Typed[] }
  | { readonly kind: 'enum'; readonly constructors: readonly string[] }
  | { readonly kind: 'interface' };

export interface DataType extends Definition {
  readonly params: readonly TypeVar[];
  readonly serializable: boolean;
  readonly shape: DataShape;
}

export interface TypeSynonym extends Definition {
  readonly params: readonly TypeVar[];
  readonly type: Type;
}

export interface ValueDefinition extends Definition {
  readonly type: Type;
  readonly expr: Expr;
}

/** The owner's `param` and `arg` are in scope everywhere; `self` only in `update`. */
export interface Choice extends Definition {
  readonly consuming: boolean;
  readonly self: string;
  readonly arg: Typed;
  readonly returnType: Type;
  readonly controllers: Expr;
  readonly observers?: Expr;
  /** Only in development versions of the language. */
  readonly authorizers?: Expr;
  readonly update: Expr;
}

export interface TemplateKey {
  readonly type: Type;
  /** Sees the template's `param`. */
  readonly expr: Expr;
  /** A closed function from the key to a list of parties. */
  readonly maintainers: Expr;
}

/** Its methods and view see the template's `param`. */
export interface InterfaceInstance {
  readonly interface: Ref;
  readonly methods: ReadonlyMap<string, Expr>;
  readonly view: Expr;
  readonly location?: Location;
}

/** Its payload is the record of the same name in the same module. */
export interface Template extends Definition {
  readonly param: string;
  readonly precondition: Expr;
  readonly signatories: Expr;
  readonly observers: Expr;
  readonly choices: ReadonlyMap<string, Choice>;
  readonly key?: TemplateKey;
  readonly implements: readonly InterfaceInstance[];
}

export interface Interface extends Definition {
  readonly param: string;
  readonly methods: readonly (Typed & Definition)[];
  readonly choices: ReadonlyMap<string, Choice>;
  readonly view: Type;
  readonly requires: readonly Ref[];
}

export interface Exception extends Definition {
  /** A function from the record of the same name to text. */
  readonly message: Expr;
}

export interface Module {
  readonly name: string;
  readonly synonyms: ReadonlyMap<string, TypeSynonym>;
  readonly dataTypes: ReadonlyMap<string, DataType>;
  readonly values: ReadonlyMap<string, ValueDefinition>;
  readonly templates: ReadonlyMap<string, Template>;
  readonly interfaces: ReadonlyMap<string, Interface>;
  readonly exceptions: ReadonlyMap<string, Exception>;
}

export type LfVersion = '2.1' | '2.2' | '2.3';

export interface Package {
  /** The SHA-256 of the archive's payload, in hex. */
  readonly id: string;
  readonly name: string;
  readonly version: string;
  readonly lfVersion: LfVersion;
  readonly upgradedPackageId?: string;
  /** The ids of the packages that it names directly. */
  readonly dependencies: readonly string[];
  readonly modules: ReadonlyMap<string, Module>;
}

/** Finds loaded packages by id. A `Map<string, Package>` is one. */
export interface PackageResolver {
  get(packageId: string): Package | undefined;
}
