// A whole script, step by step. Each submission's frames lie on top of the line that sent it.
import type { DamlValue, Outcome } from '../engine';
import { Thrown } from '../engine/runtime/code';
import type { StackFrame } from '../trace/call-stack';
import { Recording } from '../trace/recording';
import type { LedgerStep } from './ide-ledger/history';
import type { ScriptObserver } from './observer';
import type { ScriptFailure } from './session';

export interface Period {
  /** Its first step. */
  readonly began: number;
  /** The step at which it was rejected, or the first after its commit. */
  readonly ended: number;
}

export class ScriptRecording extends Recording implements ScriptObserver {
  /** When each of the ledger's steps happened. */
  readonly periods = new Map<LedgerStep, Period>();
  private submittedAt = 0;
  private lastThrow: { exception: DamlValue; frame?: StackFrame } | undefined;
  private lastFailure: { cause: unknown; frame?: StackFrame } | undefined;

  /** The ledger's own list, in which a change of time shows once it is answered. */
  ledgerSteps: readonly LedgerStep[] = [];

  answered(): void {
    const last = this.ledgerSteps.at(-1);
    if (last && !this.periods.has(last))
      this.periods.set(last, { began: this.length, ended: this.length });
  }

  submitting(): void {
    this.submittedAt = this.length;
    this.beginRun();
  }

  /** Whether a rejection ends the script is known only at its end. */
  submitted(step: LedgerStep, outcome: Outcome | undefined): void {
    if (outcome?.ok === false) this.finish(outcome, 'rejection');
    else if (step.kind === 'rejection') this.add('rejection', this.frame);
    const ended = step.kind === 'rejection' ? this.length - 1 : this.length;
    this.periods.set(step, { began: this.submittedAt, ended });
    this.beginRun();
  }

  override thrown(exception: DamlValue): void {
    super.thrown(exception);
    this.lastThrow = { exception, frame: this.frame };
  }

  failed(error: unknown): void {
    // It is told again for each script that the error passes through.
    const cause = error instanceof Thrown ? error.exception : error;
    if (cause === this.lastFailure?.cause) return;
    const wasThrown = cause === this.lastThrow?.exception;
    this.lastFailure = { cause, frame: wasThrown ? this.lastThrow?.frame : this.frame };
  }

  /** The script has ended with this failure, which becomes the last step. */
  fail({ rejection }: ScriptFailure): void {
    if (rejection && this.kinds.at(-1) === 'rejection') this.kinds[this.length - 1] = 'failure';
    else this.addFailure('failure', this.lastFailure?.frame);
  }
}
