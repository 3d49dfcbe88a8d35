// One recorded run, and what the editor may ask of it.
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { DamlValue, Variable } from '../daml/engine';
import type { Recording } from '../daml/trace/recording';
import type { StackFrame } from '../daml/trace/call-stack';
import { inputError } from '../core/base/errors';
import { shortId } from '../core/canton/ids';
import { shortProse } from '../core/canton/ids-in-prose';
import { plural } from '../core/base/words';
import { Breakpoints } from './breakpoints';
import { Payloads } from './payloads';
import type { RecordedRun } from './recorded-run';
import { Sources } from './sources';
import { Stepper, type Move, type Stop, type StopRules } from './stepper';
import type { RunTree } from './run-tree';
import { summaryOf } from './watch/summary';
import { VariableStore } from './variable-store';
import { variablesOf } from './variables';
import { parseExpression, type Environment } from './watch/expressions';

export type Print = (text: string, category: 'stdout' | 'console' | 'important' | 'stderr') => void;

const MAX_LINES_A_MOVE = 5000;

export class Debuggee {
  readonly sources: Sources;
  readonly breakpoints: Breakpoints;
  readonly variables: VariableStore;
  readonly runTree: RunTree;
  private readonly recording: Recording;
  private readonly stepper: Stepper;
  private readonly payloads: Payloads;
  private printed = 0;
  private linesLeft = 0;

  constructor(
    private readonly run: RecordedRun,
    {
      sourceRoots,
      skipCompiledCode,
    }: { sourceRoots: readonly string[]; skipCompiledCode: boolean },
    private readonly print: Print,
  ) {
    const { sourceMap } = run.library;
    const recording = (this.recording = run.recording);
    this.stepper = new Stepper(recording, skipCompiledCode);
    this.payloads = new Payloads(run);
    this.variables = new VariableStore(this.payloads);
    this.runTree = run.runTree;
    this.sources = new Sources(sourceMap, sourceRoots, (text) => print(text, 'important'));
    this.breakpoints = new Breakpoints(sourceMap, recording, {
      environmentAt: (frame, step) => this.environmentAt(frame, step),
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
      onRejection: onThrow || (filters?.includes('expected') ?? false),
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
    const isRoot = this.runTree.roots.some((root) => root.nodeId === String(nodeId));
    return this.moving(() => this.stepper.jumpTo(time.began, isRoot));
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
    if (this.recording.kinds[this.step] === 'rejection') {
      const { rejection = '' } = this.runTree.submissions!.findLast(
        ({ began }) => began <= this.step,
      )!;
      return { exceptionId: 'Rejection', description: shortProse(rejection), breakMode: 'always' };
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
    const { locals, contract, ledger } = variablesOf(frame, this.run.ledgerTimeAt(this.step));
    const scope = (name: string, variables: Variable[]): DebugProtocol.Scope => ({
      name,
      variablesReference: this.variables.addScope(variables),
      expensive: false,
    });
    return [
      { ...scope('Locals', locals), presentationHint: 'locals' },
      ...(contract.length > 0 ? [scope('Contract', contract)] : []),
      scope('Ledger', ledger),
      ...this.contractsScope(),
    ];
  }

  /** A transaction's own creates and archivals show once it has committed. */
  private contractsScope(): DebugProtocol.Scope[] {
    const entries = this.run.activeContractsAt?.(this.step).map(({ contractId, templateId }) => ({
      name: `${templateId.entityName} ${shortId(contractId)}`,
      value: this.payloads.of(contractId),
    }));
    if (!entries) return [];
    const variablesReference = this.variables.addList(entries);
    return [{ name: 'Active Contracts', variablesReference, expensive: false }];
  }

  private environmentAt(frame: StackFrame | undefined, step = this.step): Environment {
    const {
      locals = [],
      contract = [],
      ledger = [],
    } = frame ? variablesOf(frame, this.run.ledgerTimeAt(step)) : {};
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
