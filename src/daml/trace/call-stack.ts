// The call stack as the source has it, kept by watching the interpreter.
import type { DamlValue, Failure, Hook, Observer, Owner, Scope, CodeSite } from '../engine';
import { isScriptType } from '../lf/lookup';
import { positionOf, type Position } from '../source-map/markers';

/** It never changes, so a frame is also the whole stack at one moment. */
export interface StackFrame {
  readonly position: Position;
  readonly scope: Scope;
  readonly caller: StackFrame | undefined;
  /** From 1. */
  readonly depth: number;
}

interface Activation {
  readonly base: StackFrame | undefined;
  readonly isAction: boolean;
  /** The clause, such as `signatory`, that the ledger is evaluating on its own account. */
  readonly clause: Owner['part'] | undefined;
  current?: StackFrame;
}

/** The frames that an action was returned through, outermost first. */
interface Trail {
  readonly frame: StackFrame;
  readonly inner: Trail | undefined;
}

const CALLED_BY_THE_CODE = new Set<Owner['part']>(['value', 'choice', 'method']);

const wasThrown = ({ metadata }: Failure): boolean =>
  metadata.error_id?.startsWith('UNHANDLED_EXCEPTION') ?? false;

const runsLater = (value: DamlValue | undefined): value is DamlValue & object =>
  typeof value === 'object' &&
  (value?.kind === 'closure' || (value?.kind === 'record' && isScriptType(value.layout.ref)));

function frameOn(
  base: StackFrame | undefined,
  position: Position,
  scope: Scope,
  mayJoin: boolean,
): StackFrame {
  const caller = mayJoin && base?.position.routine === position.routine ? base.caller : base;
  return { position, scope, caller, depth: (caller?.depth ?? 0) + 1 };
}

/**
 * A Daml function returns its action, which runs after the function has ended. Its frame is put
 * back for that time, since that is how the source reads.
 */
export class CallStack implements Observer {
  private top: Activation = { base: undefined, isAction: false, clause: undefined };
  private readonly below: Activation[] = [];
  private readonly trails = new WeakMap<object, Trail>();
  private readonly lastClauses = new Map<Owner['part'], StackFrame>();
  /** The line of a script that the current run was submitted from. */
  private submitter: StackFrame | undefined;
  private thrownAt: StackFrame | undefined;
  private thrownIn: Owner['part'] | undefined;

  get frame(): StackFrame | undefined {
    return this.top.current ?? this.top.base;
  }

  /** What an earlier run left behind must not explain this one's failure. */
  protected beginRun(): void {
    this.submitter = this.frame;
    this.lastClauses.clear();
  }

  /** A statement is about to run. */
  protected reached(_frame: StackFrame, _clause: Owner['part'] | undefined): void {}

  private moveTo(position: Position, scope: Scope): StackFrame {
    const { top } = this;
    const frame = frameOn(top.base, position, scope, top.isAction || position.inMadeUpFunction);
    if (top.clause && !this.lastClauses.has(top.clause)) this.lastClauses.set(top.clause, frame);
    return (top.current = frame);
  }

  watch({ expr }: CodeSite): Hook | undefined {
    const position = positionOf(expr);
    if (!position) return undefined;
    if (!position.isStop) return (scope) => void this.moveTo(position, scope);
    return (scope) => this.reached(this.moveTo(position, scope), this.top.clause);
  }

  /** A block's first statement is evaluated as the block is built, and run later. */
  watchStatement({ expr }: CodeSite, _block: CodeSite, index: number): Hook | undefined {
    const position = index === 0 ? positionOf(expr) : undefined;
    return position && ((scope) => void this.moveTo(position, scope));
  }

  enter({ owner, parent }: CodeSite, _scope: Scope, action?: DamlValue): void {
    let base = this.frame;
    if (action) {
      for (let trail = this.trails.get(action as object); trail; trail = trail.inner) {
        const { position, scope } = trail.frame;
        base = frameOn(base, position, scope, position.inMadeUpFunction);
      }
      this.trails.delete(action as object);
    }
    const beginsClause = !parent && !CALLED_BY_THE_CODE.has(owner.part);
    if (beginsClause) this.lastClauses.delete(owner.part);
    this.below.push(this.top);
    this.top = { base, isAction: !!action, clause: beginsClause ? owner.part : this.top.clause };
  }

  leave(result: DamlValue | undefined): void {
    const { current, isAction } = this.top;
    this.top = this.below.pop()!;
    if (current && !isAction && runsLater(result)) {
      this.trails.set(result, { frame: current, inner: this.trails.get(result) });
    }
  }

  thrown(_exception: DamlValue): void {
    if (this.top.clause !== 'message')
      [this.thrownAt, this.thrownIn] = [this.frame, this.top.clause];
  }

  /** The clause, such as `ensure`, in which the run failed. */
  protected clauseOf(failure: Failure): Owner['part'] | undefined {
    if (failure.code === 'TEMPLATE_PRECONDITION_VIOLATED') return 'ensure';
    return wasThrown(failure) ? this.thrownIn : this.top.clause;
  }

  /** Where the run failed. At the root, a lack of authority is laid to the clause that asked. */
  frameOf(failure: Failure): StackFrame | undefined {
    const { code, authority } = failure;
    if (wasThrown(failure) || code === 'DAML_EFFECTFUL_ROLLBACK_ERROR') return this.thrownAt;
    if (code === 'TEMPLATE_PRECONDITION_VIOLATED')
      return this.lastClauses.get('ensure') ?? this.frame;
    if (!authority || this.frame !== this.submitter) return this.frame;
    if (authority.action === 'create') return this.lastClauses.get('signatories');
    return authority.action === 'exercise' ? this.lastClauses.get('controllers') : undefined;
  }
}
