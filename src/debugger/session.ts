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
import type { SourceFile } from '../core/daml/source-map';
import { describeError, inputError } from '../core/errors';
import { plural } from '../core/text';
import { loadReplay, readTarget } from '../core/workflows/replay/target';
import type { Request, Resolution } from './breakpoints';
import { Debuggee, type Print } from './debuggee';
import type { Move, Stop } from './stepper';
import { JUMP_REQUEST, MOMENT_EVENT, RUN_TREE_EVENT } from './run-tree';
import { copyOf } from './variables';

export interface SessionHost {
  /** The network of that name, or the one in use. The host closes it. */
  openNetwork(name: string | undefined): Promise<Network>;
}

interface LaunchOptions {
  stopOnEntry?: boolean;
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
      description: 'Stop where the transaction fails',
      default: true,
    },
    {
      filter: 'thrown',
      label: 'Caught Exceptions',
      description: 'Stop at each throw, also inside a try',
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
  private firstLine = 1;
  private firstColumn = 1;
  private nextBreakpointId = 1;
  /** Breakpoints that came before the run was loaded. */
  private readonly early = new Map<string, { source: Dap.Source; requests: Request[] }>();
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
        [this.firstLine, this.firstColumn] = [Number(linesStartAt1), Number(columnsStartAt1)];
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
        return this.setBreakpoints(args);
      case 'setExceptionBreakpoints':
        return void (this.filters = (args as Dap.SetExceptionBreakpointsArguments).filters ?? []);
      case 'threads':
        return { threads: [{ id: THREAD, name: this.debuggee?.runTree.title ?? 'Transaction' }] };
      case 'stackTrace':
        return this.stackTrace(args);
      case 'scopes':
        return { scopes: this.running.scopes((args as Dap.ScopesArguments).frameId) };
      case 'variables':
        return { variables: this.running.variables.list(args) };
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

  private async launch(args: LaunchOptions): Promise<void> {
    const target = readTarget(args);
    const task = { signal: this.ended.signal };
    const replay = await loadReplay(target, () => this.host.openNetwork(target.network), task);
    const { recording, outcome } = await replay.record(task);
    const cwd = resolve(target.cwd ?? '');
    // A build writes its DAR to .daml/dist in its project.
    const projects = target.dars.map((dar) =>
      dirname(resolve(cwd, dar)).replace(/[\\/]\.daml[\\/]dist$/, ''),
    );
    const named = [args.sourceRoots ?? [cwd]].flat().map((root) => resolve(cwd, String(root)));
    this.options = args;
    this.debuggee = new Debuggee(replay, recording, outcome, [...named, ...projects], this.print);
    this.sendEvent(new Event(RUN_TREE_EVENT, this.debuggee.runTree));
    for (const note of this.debuggee.runTree.notes) this.print(note, 'console');
    for (const [key, { source, requests }] of this.early) {
      for (const breakpoint of await this.place(key, source, requests)) {
        this.sendEvent(new Event('breakpoint', { reason: 'changed', breakpoint }));
      }
    }
  }

  private startIfReady(): void {
    const { debuggee } = this;
    if (!debuggee || !this.isConfigured || this.isStarted) return;
    this.isStarted = true;
    const { noDebug, stopOnEntry, nodeId } = this.options;
    if (noDebug) this.rest(debuggee.move('continue', undefined));
    else if (debuggee.runTree.times[Number(nodeId)]) this.rest(debuggee.jumpTo(nodeId));
    else this.rest(debuggee.move(stopOnEntry ? 'entry' : 'continue', this.filters));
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
    const { failure, times } = debuggee.runTree;
    if (failure)
      this.print(
        [failure.message, failure.damlStack?.replace(/^/gm, '  ')].filter(Boolean).join('\n'),
        'stderr',
      );
    else
      this.print(
        `It ran to its end, with ${plural(times.length, 'node')}. Nothing was sent to the ledger.`,
        'console',
      );
    this.sendEvent(new ExitedEvent(failure ? 1 : 0));
    this.sendEvent(new TerminatedEvent());
  }

  private async place(key: string, source: Dap.Source, requests: Request[]): Promise<Resolution[]> {
    const { sources, breakpoints } = this.running;
    const { files, why } =
      requests.length > 0 ? await sources.filesOf(source) : { files: [], why: '' };
    const resolutions = breakpoints.set(key, requests, files, why);
    return resolutions.map((each) => ({ ...each, line: each.line + this.firstLine }));
  }

  private async setBreakpoints(
    args: Dap.SetBreakpointsArguments,
  ): Promise<Dap.SetBreakpointsResponse['body']> {
    const { source } = args;
    const asked: Dap.SourceBreakpoint[] =
      args.breakpoints ?? args.lines?.map((line) => ({ line })) ?? [];
    const requests = asked.map((each) => ({
      ...each,
      id: this.nextBreakpointId++,
      line: each.line - this.firstLine,
      column: each.column === undefined ? undefined : each.column - this.firstColumn,
    }));
    const key = source.path ?? String(source.sourceReference);
    if (this.debuggee) return { breakpoints: await this.place(key, source, requests) };
    this.early.set(key, { source, requests });
    return {
      breakpoints: requests.map(({ id }, at) => ({
        id,
        line: asked[at].line,
        verified: false,
        reason: 'pending',
      })),
    };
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
      line: span.line + this.firstLine,
      column: span.column + this.firstColumn,
    }));
    return { stackFrames: await Promise.all(stackFrames), totalFrames: debuggee.depth };
  }

  private evaluate({
    expression,
    frameId,
    context,
  }: Dap.EvaluateArguments): Dap.EvaluateResponse['body'] {
    const debuggee = this.running;
    const value = debuggee.evaluate(String(expression), frameId);
    const {
      value: summary,
      variablesReference,
      indexedVariables,
    } = debuggee.variables.describe(value, expression);
    const result = context === 'clipboard' ? copyOf(value) : summary;
    return { result, variablesReference, indexedVariables };
  }

  private source({ source, sourceReference }: Dap.SourceArguments): Dap.SourceResponse['body'] {
    const file = this.running.sources.byReference(source?.sourceReference ?? sourceReference);
    if (!file) throw inputError('That source belongs to another debug session.');
    return { content: file.text, mimeType: 'text/x-daml' };
  }
}
