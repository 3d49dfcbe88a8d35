// Moves over a recording.
import type { StackFrame } from '../daml/trace/call-stack';
import type { Position } from '../daml/source-map';
import type { Recording } from '../daml/trace/recording';

export type Move = 'continue' | 'next' | 'stepIn' | 'stepOut' | 'stepBack' | 'reverseContinue';

export type StopReason = 'entry' | 'step' | 'breakpoint' | 'exception' | 'goto';

export interface Stop {
  reason: StopReason;
  breakpointIds?: number[];
}

export interface StopRules {
  onFailure: boolean;
  onThrow: boolean;
  onRejection: boolean;
  /** Where breakpoints are. */
  trapped: readonly Position[];
  /** The breakpoints that stop here. Log points print only when `isForwards`. */
  hits(frame: StackFrame, step: number, isForwards: boolean): number[] | undefined;
}

export class Stepper {
  /** From -1, before the run, to the recording's length, after it. */
  at = -1;

  /** With `skipsCompiledCode`, a step ends in code that has no source only if it began there. */
  constructor(
    private readonly recording: Recording,
    private readonly skipsCompiledCode: boolean,
  ) {}

  private isSkipped(step: number): boolean {
    return (
      this.skipsCompiledCode && (this.recording.positions[step]?.routine.file.rendered ?? false)
    );
  }

  get frame(): StackFrame | undefined {
    return this.recording.frames[this.at];
  }

  /** The first statement, if possible one with a source; where there is none, the first clause, or else the first event. */
  private get entry(): number {
    const { kinds } = this.recording;
    const inSource = kinds.findIndex((kind, step) => kind === 'statement' && !this.isSkipped(step));
    return (
      [inSource, kinds.indexOf('statement'), kinds.indexOf('clause')].find((at) => at >= 0) ?? 0
    );
  }

  /** Whether a step of this kind ends at another step. */
  private goalOf(move: Move | 'entry'): (step: number) => boolean {
    const { kinds, depths, positions } = this.recording;
    if (move === 'continue' || move === 'reverseContinue') return () => false;
    if (move === 'entry') {
      const { entry } = this;
      return (step) => step === entry;
    }
    const { frame } = this;
    const inClause = kinds[this.at] === 'clause';
    const staysInSource = !this.isSkipped(this.at);
    const depth = frame?.depth ?? Infinity;
    const deepest = move === 'stepIn' ? Infinity : move === 'stepOut' ? depth - 1 : depth;
    // At a node or a failure, going back to the start of its statement would look like no move.
    let skipped =
      move === 'stepBack' && kinds[this.at] !== 'statement' && !inClause
        ? frame?.position
        : undefined;
    return (step) => {
      if (depths[step] > deepest || (staysInSource && this.isSkipped(step))) return false;
      const kind = kinds[step];
      if (kind !== 'statement' && !(inClause && kind === 'clause')) return false;
      const position = positions[step]!;
      const isSame =
        position.routine === skipped?.routine && position.span.line === skipped.span.line;
      skipped = undefined;
      return !isSame;
    };
  }

  /** Gives `undefined` when the run has ended. */
  move(move: Move | 'entry', rules: StopRules): Stop | undefined {
    const { kinds, frames, positions } = this.recording;
    const { trapped } = rules;
    const isForwards = move !== 'stepBack' && move !== 'reverseContinue';
    const direction = isForwards ? 1 : -1;
    const isGoal = this.goalOf(move);
    const from = this.at;
    for (let step = from + direction; step >= 0 && step < kinds.length; step += direction) {
      const kind = kinds[step];
      let stop: Stop | undefined;
      if (kind === 'failure') {
        if (rules.onFailure || move !== 'continue') stop = { reason: 'exception' };
      } else if (kind === 'thrown' || kind === 'rejection') {
        if (kind === 'thrown' ? rules.onThrow : rules.onRejection) stop = { reason: 'exception' };
      } else {
        const isTrapped =
          trapped.length > 0 && kind !== 'node' && trapped.includes(positions[step]!);
        const breakpointIds = isTrapped ? rules.hits(frames[step]!, step, isForwards) : undefined;
        if (isGoal(step)) stop = { reason: move === 'entry' ? 'entry' : 'step' };
        if (breakpointIds && stop?.reason !== 'entry')
          stop = { reason: 'breakpoint', breakpointIds };
      }
      if (!stop) continue;
      this.at = step;
      return stop;
    }
    this.at = isForwards ? kinds.length : Math.min(this.entry, from);
    return isForwards ? undefined : { reason: 'entry' };
  }

  /** Goes to the moment at which a node joined the tree; for a root, to the code nearest to that. */
  jumpTo(step: number, isRoot: boolean): Stop {
    const { frames, kinds } = this.recording;
    const begins =
      (isRoot || !frames[step]) &&
      kinds[step + 1] === 'statement' &&
      frames[step + 1]?.position.routine.kind === 'choice';
    this.at = begins ? step + 1 : step;
    return { reason: 'goto' };
  }
}
