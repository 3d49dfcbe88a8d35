// One recorded run, and what the editor may ask of it.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { visitNodes, type DamlValue, type Outcome, type Variable } from '../daml/engine';
import { MAX_STEPS, type Recording } from '../daml/trace/recording';
import { stackText } from '../daml/trace/stack-trace';
import type { StackFrame } from '../daml/trace/call-stack';
import { inputError } from '../core/base/errors';
import { shortProse } from '../core/canton/ids-in-prose';
import { plural } from '../core/base/words';
import { explainFailure, nodeViews, type Replay } from '../workflows/replay';
import { Breakpoints } from './breakpoints';
import { Payloads } from './payloads';
import { Sources } from './sources';
import { Stepper, type Move, type Stop, type StopRules } from './stepper';
import type { RunTree } from './run-tree';
import { summaryOf } from './watch/summary';
import { VariableStore } from './variable-store';
import { variablesOf } from './variables';
import { parseExpression, type Environment } from './watch/expressions';

export type Print = (text: string, category: 'stdout' | 'console' | 'important' | 'stderr') => void;

const MAX_LINES_A_MOVE = 5000;

function runTreeOf({ title, notes }: Replay, recording: Recording, outcome: Outcome): RunTree {
  const roots = outcome.ok ? outcome.transaction.roots : outcome.roots;
  const { length } = recording;
  const times = visitNodes(roots).map(({ node }) => {
    if (node.kind === 'rollback') {
      const began =
        recording.undone.get(node.children[0]) ??
        recording.began.get(node.children[0] as never) ??
        0;
      return { began, ended: began };
    }
    // A failure may have cut the steps that came after its exception.
    const began = Math.min(recording.began.get(node) ?? length, length - 1);
    return {
      began,
      ended: node.kind === 'exercise' ? (recording.ended.get(node) ?? length + 1) : began,
    };
  });
  const cut = recording.isCut ? [`Only the first ${plural(MAX_STEPS, 'step')} were recorded.`] : [];
  const runTree = { title, notes: [...notes, ...cut], roots: nodeViews(roots), times, length };
  if (outcome.ok) return runTree;
  const failure = explainFailure(outcome.failure, roots);
  // The way out of a failure that the code itself raised is the debugger.
  const wayOut = outcome.failure.code === 'DAML_FAILURE' ? undefined : failure.wayOut;
  return {
    ...runTree,
    failure: { ...failure, wayOut, damlStack: stackText(recording.frames.at(-1)) },
  };
}

export class Debuggee {
  readonly sources: Sources;
  readonly breakpoints: Breakpoints;
  readonly variables: VariableStore;
  readonly runTree: RunTree;
  private readonly stepper: Stepper;
  private readonly payloads: Payloads;
  private printed = 0;
  private linesLeft = 0;

  constructor(
    private readonly replay: Replay,
    private readonly recording: Recording,
    outcome: Outcome,
    {
      sourceRoots,
      skipCompiledCode,
    }: { sourceRoots: readonly string[]; skipCompiledCode: boolean },
    private readonly print: Print,
  ) {
    const { sourceMap } = replay.library;
    this.stepper = new Stepper(recording, skipCompiledCode);
    this.payloads = new Payloads(replay, recording.began.keys());
    this.variables = new VariableStore(this.payloads);
    this.runTree = runTreeOf(replay, recording, outcome);
    this.sources = new Sources(sourceMap, sourceRoots, (text) => print(text, 'important'));
    this.breakpoints = new Breakpoints(sourceMap, recording, {
      environmentAt: (frame) => this.environmentAt(frame),
      log: (text, step) => {
        this.printOutput(step);
        this.printLine(text, 'console');
      },
    });
  }

  get step(): number {
    return this.stepper.at;
  }

  private printLine(text: string, category: 'stdout' | 'console'): void {
    if (--this.linesLeft >= 0) this.print(text, category);
  }

  /** What `debug` wrote is printed once, when its step is first passed. */
  private printOutput(upTo: number): void {
    const { output } = this.recording;
    for (; output[this.printed]?.step <= upTo; this.printed++) {
      this.printLine(output[this.printed].text, 'stdout');
    }
  }

  private moving<T>(move: () => T): T {
    this.variables.clear();
    this.linesLeft = MAX_LINES_A_MOVE;
    const stop = move();
    this.printOutput(this.step);
    if (this.linesLeft < 0) this.print(`… and ${plural(-this.linesLeft, 'more line')}.`, 'console');
    return stop;
  }

  private rulesFor(filters: readonly string[] | undefined, isSilent = false): StopRules {
    const onThrow = filters?.includes('thrown') ?? false;
    return {
      onFailure: onThrow || (filters?.includes('failure') ?? false),
      onThrow,
      trapped: filters ? this.breakpoints.positions : [],
      hits: (frame, step, isForwards) =>
        this.breakpoints.hits(frame, step, isSilent ? 'nothing' : isForwards ? 'all' : 'mistakes'),
    };
  }

  /** Whether a breakpoint or a failure lies anywhere in the run. */
  wouldStop(filters: readonly string[]): boolean {
    return (
      new Stepper(this.recording, false).move('continue', this.rulesFor(filters, true)) !==
      undefined
    );
  }

  /** With no `filters`, nothing stops it. Gives `undefined` when the run has ended. */
  move(move: Move | 'entry', filters: readonly string[] | undefined): Stop | undefined {
    return this.moving(() => this.stepper.move(move, this.rulesFor(filters)));
  }

  jumpTo(nodeId: unknown): Stop {
    const time = /^\d+$/.test(String(nodeId)) ? this.runTree.times[Number(nodeId)] : undefined;
    if (!time) throw inputError(`The transaction has no node ${String(nodeId)}.`);
    return this.moving(() => this.stepper.jumpTo(time.began));
  }

  /** What went wrong at this step, if anything did. */
  exception(): DebugProtocol.ExceptionInfoResponse['body'] | undefined {
    const { failure } = this.runTree;
    if (failure && this.recording.kinds[this.step] === 'failure') {
      return {
        exceptionId: failure.code ?? 'Failure',
        description: [shortProse(failure.message), failure.wayOut].filter(Boolean).join('\n'),
        breakMode: 'unhandled',
      };
    }
    const thrown = this.recording.exceptions.get(this.step);
    if (thrown === undefined) return undefined;
    return {
      exceptionId: 'Exception',
      description: summaryOf(thrown).replace(/^Any \((.*?)\)?$/, '$1'),
      breakMode: 'always',
    };
  }

  get depth(): number {
    return this.stepper.frame?.depth ?? 0;
  }

  /** Innermost first. A frame's id is its depth. */
  frames(start: number, count: number): StackFrame[] {
    const frames: StackFrame[] = [];
    for (
      let frame = this.frameOf(this.depth - start);
      frame && frames.length < count;
      frame = frame.caller
    ) {
      frames.push(frame);
    }
    return frames;
  }

  private frameOf(depth = this.depth): StackFrame | undefined {
    let { frame } = this.stepper;
    while (frame && frame.depth > depth) frame = frame.caller;
    return frame;
  }

  scopes(frameId: number): DebugProtocol.Scope[] {
    const frame = this.frameOf(frameId);
    if (!frame) return [];
    const { locals, contract, ledger } = variablesOf(frame, this.replay.ledgerTime);
    const scope = (name: string, variables: Variable[]): DebugProtocol.Scope => ({
      name,
      variablesReference: this.variables.addScope(variables),
      expensive: false,
    });
    return [
      { ...scope('Locals', locals), presentationHint: 'locals' },
      ...(contract.length > 0 ? [scope('Contract', contract)] : []),
      scope('Ledger', ledger),
    ];
  }

  private environmentAt(frame: StackFrame | undefined): Environment {
    const {
      locals = [],
      contract = [],
      ledger = [],
    } = frame ? variablesOf(frame, this.replay.ledgerTime) : {};
    return {
      variables: [...locals, ...contract, ...ledger],
      payloadOf: (id) => this.payloads.of(id),
    };
  }

  evaluate(source: string, frameId: number | undefined): Promise<DamlValue> {
    const expression = parseExpression(source);
    return this.payloads.loading(() => expression(this.environmentAt(this.frameOf(frameId))));
  }
}
