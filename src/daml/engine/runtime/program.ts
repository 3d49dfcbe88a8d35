// The compiled code of definitions, as running code sees it.
import type { Choice, PackageResolver, Ref, Template, Type } from '../../lf/ast';
import type { Closure, Global } from './code';
import type { Observer } from './observer';
import type { DamlRecord } from './values';

/** Each takes the payload and the argument; `body` takes the contract id too, and runs. */
export interface ChoiceCode {
  readonly definition: Choice;
  readonly controllers: Closure;
  readonly observers?: Closure;
  readonly body: Closure;
}

/** Each takes the payload. */
export interface InstanceCode {
  readonly interfaceId: Ref;
  readonly view: Closure;
  readonly methods: ReadonlyMap<string, Closure>;
}

/** Each takes the payload, but for `maintainers`, which takes nothing and gives a function. */
export interface TemplateCode {
  readonly ref: Ref;
  readonly type: Type;
  readonly packageName: string;
  readonly definition: Template;
  readonly ensure: Closure;
  readonly signatories: Closure;
  readonly observers: Closure;
  readonly key?: { readonly type: Type; readonly value: Closure; readonly maintainers: Closure };
  instance(interfaceId: Ref): InstanceCode | undefined;
}

/** Finds the code of definitions. The compiler makes it on first use. */
export interface Program {
  readonly packages: PackageResolver;
  readonly observer?: Observer;
  global(ref: Ref): Global;
  template(ref: Ref): TemplateCode;
  /** `undefined` when the package, which must be known, has no such template. */
  findTemplate(ref: Ref): TemplateCode | undefined;
  templateOf(payload: DamlRecord): TemplateCode;
  choice(table: 'templates' | 'interfaces', ref: Ref, name: string): ChoiceCode;
  /** It takes nothing, and gives a function from the exception to its message. */
  exceptionMessage(ref: Ref): Closure;
  isLibrary(ref: Ref): boolean;
}
