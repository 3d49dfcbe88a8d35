// The compiled code of definitions, as running code sees it.
import type { Choice, Ref, Template, Type } from '../../lf/ast';
import { Closure } from './code';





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
