// How a debugger watches a run. Hooks are compiled into a private copy of the code, so a run with
// no observer pays nothing for them.
import type { Expr, Location, Ref } from '../../lf/ast';
import type { ActionNode, ExerciseNode, TransactionNode } from './transaction';
import type { Any, DamlValue } from './values';

/** The part of a package that some code belongs to. */
export interface Owner {
  /** A top-level value, a template, an interface or an exception. */
  readonly ref: Ref;
  readonly part:
    | 'value'
    | 'choice'
    | 'controllers'
    | 'choiceObservers'
    | 'ensure'
    | 'signatories'
    | 'observers'
    | 'key'
    | 'maintainers'
    | 'method'
    | 'view'
    | 'message';
  /** The choice or method. */
  readonly name?: string;
  /** The interface that a method or view implements. */
  readonly interface?: Ref;
}

/** One place in the code. An interned expression that stands in two places has two sites. */
export interface CodeSite {
  readonly owner: Owner;
  readonly expr: Expr;
  /** The site of the expression that holds this one; absent at the owner's root. */
  readonly parent?: CodeSite;
  /** The nearest position that the package gives, here or further out. */
  readonly location?: Location;
}

export interface Variable {
  readonly name: string;
  readonly value: DamlValue;
}

/** The variables at one moment. It is cheap to make, and never changes, so it may be kept. */
export interface Scope {
  /** Innermost first, shadowed ones included, under their names in the package. */
  variables(): Variable[];
  /** The parties whose authority the code has. */
  readonly authorizers: readonly string[];
}

export type Hook = (scope: Scope) => void;

export interface Observer {
  /** Asked once a site, as it is compiled. The hook runs each time before it is evaluated. */
  watch?(site: CodeSite): Hook | undefined;
  /**
   * Asked once for each binding of an update block, and with `bindings.length` for its body; `site`
   * is that statement's. The hook runs when the statement's turn comes. Only the first statement
   * may have been evaluated to an action before then.
   */
  watchStatement?(site: CodeSite, block: CodeSite, index: number): Hook | undefined;
  /** A function, an action that was held as a value, or an owner's root begins to run. */
  enter?(site: CodeSite, scope: Scope, action?: DamlValue): void;
  /** Pairs with `enter`. There is no result when an exception passes; a failure calls nothing. */
  leave?(result: DamlValue | undefined): void;
  /** An authorized node joins the tree. An exercise gains its children and result later. */
  node?(node: ActionNode): void;
  exerciseEnded?(node: ExerciseNode): void;
  /** Daml's `debug` and `trace`. */
  trace?(text: string): void;
  thrown?(exception: Any): void;
  /** A `try` takes the exception, and rolls back the nodes that were made directly within it. */
  caught?(exception: Any, rolledBack: readonly TransactionNode[]): void;
}
