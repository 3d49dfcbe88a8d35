// The Debug Adapter Protocol, over a recorded run.
import {
  DebugSession,
  Event,
  ExitedEvent,
  InitializedEvent,
  TerminatedEvent,
} from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { dirname, resolve } from 'node:path';
import type { Network } from '../core/client';
import type { SourceFile } from '../daml/source-map';
import { describeError, inputError } from '../core/base/errors';
import { plural } from '../core/base/words';
import { loadReplay, readTarget, type Replay, type Target } from '../workflows/replay';
import { BreakpointRequests } from './breakpoint-requests';
import { Debuggee, type Print } from './debuggee';
import { recordReplay, type RecordedRun } from './recorded-run';
import type { Move, Stop } from './stepper';
import { JUMP_REQUEST, MOMENT_EVENT, RUN_TREE_EVENT } from './run-tree';
import { copyOf } from './watch/summary';

export interface SessionHost {
  /** The network of that name, or the one in use. The host closes it. */
  openNetwork(name: string | undefined): Promise<Network>;
  /** An earlier session's run, to go over again whatever has become of the ledger since. */
  replay?: Replay;
  onLoaded?(replay: Replay): void;
}

interface LaunchOptions {
  stopOnEntry?: boolean;
  /** Stops on entry only if no breakpoint or failure would stop the run. */
  alwaysStop?: boolean;
  /** True unless given. */
  skipCompiledCode?: boolean;
  noDebug?: boolean;
  /** Where `.daml` files are looked for; by default in `cwd`, and in the projects of `dars`. */
  sourceRoots?: string[];
  /** Starts at the moment this node joined the tree. */
  nodeId?: string;
}

const THREAD = 1;
const MOVES = new Set(['continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue']);

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsFunctionBreakpoints: true,
  supportsLogPoints: true,
  supportsStepBack: true,
  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsExceptionInfoRequest: true,
  supportsDelayedStackTraceLoading: true,
  exceptionBreakpointFilters: [
    {
      filter: 'failure',
      label: 'Failures',
      description: 'Stop where the transaction or the script fails',
      default: true,
    },
    {
      filter: 'thrown',
      label: 'Caught Exceptions',
      description: 'Stop at each throw, also inside a try',
    },
    {
      filter: 'expected',
      label: 'Expected Rejections',
      description: 'Stop where a submission fails and its script goes on, as in submitMustFail',
    },
  ],
};

export class CantonDebugSession extends DebugSession {
  private markClosed!: () => void;
  /** Settles once the client has disconnected. */
  readonly closed = new Promise<void>((resolve) => (this.markClosed = resolve));
  private readonly ended = new AbortController();
  private debuggee: Debuggee | undefined;
  private options: LaunchOptions = {};
  private filters = ['failure'];
  private isConfigured = false;
  private isStarted = false;
  private readonly origin = { line: 1, column: 1 };
  private readonly breakpoints = new BreakpointRequests(this.origin);
  /** Requests are answered in order, so that none meets a run that is half loaded or half moved. */
  private queue: Promise<void> = Promise.resolve();

  constructor(private readonly host: SessionHost) {
    super();
  }

  protected override dispatchRequest(request: Dap.Request): void {
    if (request.command === 'disconnect') this.ended.abort();
    this.queue = this.queue.then(() => this.respond(request));
  }

  private async respond({ command, seq, arguments: args }: Dap.Request): Promise<void> {
    const response = { type: 'response', seq: 0, request_seq: seq, command, success: true };
    const events: (() => void)[] = [];
    try {
      const body = await this.answer(command, (args ?? {}) as never, (then) => events.push(then));
      this.sendResponse({ ...response, body });
    } catch (error) {
      const { message, wayOut, code } = describeError(error);
      const text = [message, wayOut].filter(Boolean).join(' ');
      // The protocol fills in `{name}`, so the text goes as a variable and stays text.
      const showUser = command === 'launch' && code !== 'CANCELLED';
      const details = { id: 1, format: '{text}', variables: { text }, showUser };
      return this.sendResponse({
        ...response,
        success: false,
        message: text,
        body: { error: details },
      });
    }
    for (const event of events) event();
  }

  /** `after` runs something once the response is out, as the protocol asks of events. */
  private answer(command: string, args: never, after: (then: () => void) => void): unknown {
    if (MOVES.has(command)) {
      const debuggee = this.running;
      after(() => this.rest(debuggee.move(command as Move, this.filters)));
      return command === 'continue' ? { allThreadsContinued: true } : undefined;
    }
    switch (command) {
      case 'initialize': {
        const { linesStartAt1 = true, columnsStartAt1 = true } =
          args as Dap.InitializeRequestArguments;
        Object.assign(this.origin, {
          line: Number(linesStartAt1),
          column: Number(columnsStartAt1),
        });
        after(() => this.sendEvent(new InitializedEvent()));
        return CAPABILITIES;
      }
      case 'launch':
        after(() => this.startIfReady());
        return this.launch(args);
      case 'configurationDone':
        this.isConfigured = true;
        return after(() => this.startIfReady());
      case 'setBreakpoints':
        return this.breakpoints.lines(args).then((breakpoints) => ({ breakpoints }));
      case 'setFunctionBreakpoints':
        return this.breakpoints.functions(args).then((breakpoints) => ({ breakpoints }));
      case 'setExceptionBreakpoints':
        return void (this.filters = (args as Dap.SetExceptionBreakpointsArguments).filters ?? []);
      case 'threads':
        return { threads: [{ id: THREAD, name: this.debuggee?.runTree.title ?? 'Transaction' }] };
      case 'stackTrace':
        return this.stackTrace(args);
      case 'scopes':
        return { scopes: this.running.scopes((args as Dap.ScopesArguments).frameId) };
      case 'variables':
        return this.running.variables.list(args).then((variables) => ({ variables }));
      case 'evaluate':
        return this.evaluate(args);
      case 'exceptionInfo':
        return this.running.exception() ?? { exceptionId: 'None', breakMode: 'never' };
      case 'source':
        return this.source(args);
      case JUMP_REQUEST: {
        const stop = this.running.jumpTo((args as LaunchOptions).nodeId);
        return after(() => this.rest(stop));
      }
      case 'pause':
        return undefined;
      case 'disconnect':
        this.debuggee = undefined;
        return after(() => this.markClosed());
      default:
        throw inputError(`The Canton debugger does not support "${command}".`);
    }
  }

  /** The process belongs to whoever made the session. */
  override shutdown(): void {
    this.ended.abort();
  }

  private get running(): Debuggee {
    if (!this.debuggee) throw inputError('Nothing is being debugged.', 'Launch something first.');
    return this.debuggee;
  }

  private readonly print: Print = (text, category) =>
    this.sendEvent(new Event('output', { category, output: `${text}\n` }));

  private async record(target: Target): Promise<RecordedRun> {
    const task = { signal: this.ended.signal };
    if (target.script)
      return (await import('./record-script')).recordScript(target.script, target, task);
    const replay =
      this.host.replay ??
      (await loadReplay(target, () => this.host.openNetwork(target.network), task));
    this.host.onLoaded?.(replay);
    return recordReplay(replay, task);
  }

  private async launch(args: LaunchOptions): Promise<void> {
    const target = readTarget(args);
    const run = await this.record(target);
    const cwd = resolve(target.cwd ?? '');
    // A build writes its DAR to .daml/dist in its project.
    const projects = [...target.dars, target.dar ?? []]
      .flat()
      .map((dar) => dirname(resolve(cwd, dar)).replace(/[\\/]\.daml[\\/]dist$/, ''));
    const named = [args.sourceRoots ?? [cwd]].flat().map((root) => resolve(cwd, String(root)));
    this.options = args;
    const settings = {
      sourceRoots: [...named, ...projects],
      skipCompiledCode: args.skipCompiledCode !== false,
    };
    this.debuggee = new Debuggee(run, settings, this.print);
    this.sendEvent(new Event(RUN_TREE_EVENT, this.debuggee.runTree));
    for (const note of this.debuggee.runTree.notes) this.print(note, 'console');
    for (const breakpoint of await this.breakpoints.attach(this.debuggee)) {
      this.sendEvent(new Event('breakpoint', { reason: 'changed', breakpoint }));
    }
  }

  private startIfReady(): void {
    const { debuggee } = this;
    if (!debuggee || !this.isConfigured || this.isStarted) return;
    this.isStarted = true;
    const { noDebug, stopOnEntry, alwaysStop, nodeId } = this.options;
    if (noDebug) this.rest(debuggee.move('continue', undefined));
    else if (debuggee.runTree.times[Number(nodeId)]) this.rest(debuggee.jumpTo(nodeId));
    else {
      const stopsAtOnce = stopOnEntry || (alwaysStop && !debuggee.wouldStop(this.filters));
      this.rest(debuggee.move(stopsAtOnce ? 'entry' : 'continue', this.filters));
    }
  }

  private rest(stop: Stop | undefined): void {
    const debuggee = this.running;
    this.sendEvent(new Event(MOMENT_EVENT, { step: debuggee.step }));
    if (stop) {
      const exception = stop.reason === 'exception' ? debuggee.exception() : undefined;
      const body: Dap.StoppedEvent['body'] = {
        reason: stop.reason,
        threadId: THREAD,
        allThreadsStopped: true,
        hitBreakpointIds: stop.breakpointIds,
        description:
          exception?.breakMode === 'unhandled'
            ? 'Paused on failure'
            : stop.reason === 'goto'
              ? 'Paused at a node'
              : undefined,
        text: exception?.description,
      };
      return this.sendEvent(new Event('stopped', body));
    }
    const { failure, times, submissions } = debuggee.runTree;
    if (failure)
      this.print(
        [failure.message, failure.damlStack?.replace(/^/gm, '  ')].filter(Boolean).join('\n'),
        'stderr',
      );
    else if (submissions)
      this.print(`The script passed, with ${plural(submissions.length, 'submission')}.`, 'console');
    else
      this.print(
        `It ran to its end, with ${plural(times.length, 'node')}. Nothing was sent to the ledger.`,
        'console',
      );
    this.sendEvent(new ExitedEvent(failure ? 1 : 0));
    this.sendEvent(new TerminatedEvent());
  }

  private async stackTrace({
    startFrame = 0,
    levels,
  }: Dap.StackTraceArguments): Promise<Dap.StackTraceResponse['body']> {
    const debuggee = this.running;
    if (debuggee.depth === 0) {
      const command = { id: 0, name: debuggee.runTree.title, line: 0, column: 0 };
      return { stackFrames: [command].slice(startFrame), totalFrames: 1 };
    }
    const frames = debuggee.frames(startFrame, levels || Infinity);
    // At a failure, the editor should show the nearest frame that has a source.
    const prefersSource =
      debuggee.exception() && frames.some(({ position }) => !position.routine.file.rendered);
    const sourceOf = async (file: SourceFile): Promise<Dap.Source> => ({
      ...(await debuggee.sources.sourceOf(file)),
      ...(prefersSource && file.rendered && { presentationHint: 'deemphasize' }),
    });
    // Given an end, the editor selects the statement, and a stray key would replace it.
    const stackFrames = frames.map(async ({ depth, position: { routine, span } }) => ({
      id: depth,
      name: routine.name,
      source: await sourceOf(routine.file),
      line: span.line + this.origin.line,
      column: span.column + this.origin.column,
    }));
    return { stackFrames: await Promise.all(stackFrames), totalFrames: debuggee.depth };
  }

  private async evaluate({
    expression,
    frameId,
    context,
  }: Dap.EvaluateArguments): Promise<Dap.EvaluateResponse['body']> {
    const debuggee = this.running;
    const value = await debuggee.evaluate(String(expression), frameId);
    const {
      value: summary,
      type,
      variablesReference,
      indexedVariables,
    } = debuggee.variables.describe(value, expression);
    const result = context === 'clipboard' ? copyOf(value) : summary;
    return { result, type, variablesReference, indexedVariables };
  }

  private source({ source, sourceReference }: Dap.SourceArguments): Dap.SourceResponse['body'] {
    const file = this.running.sources.byReference(source?.sourceReference ?? sourceReference);
    if (!file) throw inputError('That source belongs to another debug session.');
    return { content: file.text, mimeType: 'text/x-daml' };
  }
}
