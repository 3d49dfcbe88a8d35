// A whole run, step by step. The debugger moves over this, so it can go back as fast as forwards.
import type { ActionNode, DamlValue, ExerciseNode, Outcome, Owner } from '../engine';
import { CallStack, type StackFrame } from './call-stack';
import type { Position } from '../source-map/markers';

/**
 * `statement`: one is about to run. `clause`: the same, within a clause such as `signatory`, which
 * only a breakpoint stops at. `node`: one has just joined the tree. `rejection`: a submission has
 * failed, and its script goes on.
 */
export type StepKind = 'statement' | 'clause' | 'node' | 'thrown' | 'rejection' | 'failure';

export const MAX_STEPS = 3_000_000;

export class Recording extends CallStack {
  readonly kinds: StepKind[] = [];
  readonly frames: (StackFrame | undefined)[] = [];
  /** The frames' own, side by side, so that a search over a million steps stays in the cache. */
  readonly depths: number[] = [];
  readonly positions: (Position | undefined)[] = [];
  /** The step at which each node joined the tree. */
  readonly began = new Map<ActionNode, number>();
  /** The first step after each exercise ended. */
  readonly ended = new Map<ExerciseNode, number>();
  /** For each node directly under a rollback, the first step after it was rolled back. */
  readonly undone = new Map<object, number>();
  readonly exceptions = new Map<number, DamlValue>();
  /** What `debug` printed, each before the step of that number. */
  readonly output: { step: number; text: string }[] = [];
  /** The run went on past `MAX_STEPS`; only its nodes and its failure were kept from there. */
  isCut = false;
  private ensureSteps: number[] = [];
  private runBegan = 0;

  get length(): number {
    return this.kinds.length;
  }

  protected add(kind: StepKind, frame: StackFrame | undefined): number {
    this.frames.push(frame);
    this.depths.push(frame?.depth ?? 0);
    this.positions.push(frame?.position);
    return this.kinds.push(kind) - 1;
  }

  protected override reached(frame: StackFrame, clause: Owner['part'] | undefined): void {
    this.isCut = this.length >= MAX_STEPS;
    if (this.isCut) return;
    const step = this.add(clause ? 'clause' : 'statement', frame);
    if (clause === 'ensure') this.ensureSteps.push(step);
  }

  /** `ensure` is also checked for each contract that is read, which is of no interest. */
  private settleEnsure(isOfInterest: boolean): void {
    if (isOfInterest) for (const step of this.ensureSteps) this.kinds[step] = 'statement';
    this.ensureSteps = [];
  }

  node(node: ActionNode): void {
    this.settleEnsure(node.kind === 'create');
    this.began.set(node, this.add('node', this.frame));
  }

  exerciseEnded(node: ExerciseNode): void {
    this.ended.set(node, this.length);
  }

  trace(text: string): void {
    if (!this.isCut) this.output.push({ step: this.length, text });
  }

  override thrown(exception: DamlValue): void {
    super.thrown(exception);
    if (!this.isCut) this.exceptions.set(this.add('thrown', this.frame), exception);
  }

  caught(_exception: DamlValue, rolledBack: readonly object[]): void {
    for (const node of rolledBack) this.undone.set(node, this.length);
  }

  protected override beginRun(): void {
    super.beginRun();
    this.settleEnsure(false);
    this.runBegan = this.length;
  }

  finish(outcome: Outcome, kind: 'failure' | 'rejection' = 'failure'): void {
    if (outcome.ok) return;
    const { failure } = outcome;
    this.settleEnsure(this.clauseOf(failure) === 'ensure');
    this.addFailure(kind, this.frameOf(failure) ?? this.frame);
  }

  protected addFailure(kind: 'failure' | 'rejection', frame: StackFrame | undefined): void {
    // An exception that nothing caught is one event, not two.
    const thrownAt = this.kinds.lastIndexOf('thrown');
    if (thrownAt >= this.runBegan && this.frames[thrownAt] === frame) {
      for (const list of [this.kinds, this.frames, this.depths, this.positions])
        list.length = thrownAt;
      this.exceptions.delete(thrownAt);
      for (const line of this.output) line.step = Math.min(line.step, thrownAt);
    }
    this.add(kind, frame);
  }
}
