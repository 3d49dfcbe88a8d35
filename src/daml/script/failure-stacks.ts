// Where a test failed, found by running it again with an observer: a test that passes pays nothing.
import { type CodeSite, type DamlValue, type Hook, type Outcome, type Scope } from '../engine';
import { Thrown } from '../engine/runtime/code';
import { CallStack, type StackFrame } from '../trace/call-stack';
import type { LedgerStep } from './ide-ledger/history';
import type { ScriptObserver } from './observer';

export class FailureStacks implements ScriptObserver {
  /** The script's stack at its last failure. */
  script: StackFrame | undefined;
  /** The stack inside the last submission that had to succeed and did not. */
  submission: StackFrame | undefined;
  private readonly inScript = new CallStack();
  private readonly inSubmission = new CallStack();
  private current = this.inScript;
  /** How many routines of a submission have not ended. */
  private open = 0;
  private lastError: unknown;
  private thrownAt: StackFrame | undefined;
  private thrownLast: DamlValue | undefined;

  watch(site: CodeSite): Hook | undefined {
    return this.either((stack) => stack.watch(site));
  }

  watchStatement(site: CodeSite, block: CodeSite, index: number): Hook | undefined {
    return this.either((stack) => stack.watchStatement(site, block, index));
  }

  private either(hookOf: (stack: CallStack) => Hook | undefined): Hook | undefined {
    const [script, submission] = [this.inScript, this.inSubmission].map(hookOf);
    return script && ((scope) => (this.current === this.inScript ? script : submission!)(scope));
  }

  enter(site: CodeSite, scope: Scope, action?: DamlValue): void {
    if (this.current === this.inSubmission) this.open++;
    this.current.enter(site, scope, action);
  }

  leave(result: DamlValue | undefined): void {
    if (this.open === 0) return this.inScript.leave(result);
    this.open--;
    this.inSubmission.leave(result);
  }

  thrown(exception: DamlValue): void {
    this.current.thrown(exception);
    if (this.current === this.inScript)
      [this.thrownLast, this.thrownAt] = [exception, this.inScript.frame];
  }

  submitting(): void {
    this.current = this.inSubmission;
  }

  submitted(step: LedgerStep, outcome: Outcome | undefined): void {
    this.current = this.inScript;
    if (step.kind !== 'rejection' || step.expects !== 'success') return;
    this.submission =
      outcome?.ok === false ? this.inSubmission.frameOf(outcome.failure) : undefined;
  }

  failed(error: unknown): void {
    // A `catch` that declines an exception throws it again.
    const cause = error instanceof Thrown ? error.exception : error;
    if (cause === this.lastError) return;
    this.lastError = cause;
    this.script = cause === this.thrownLast ? this.thrownAt : this.inScript.frame;
  }
}
