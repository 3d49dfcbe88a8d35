// Breakpoints as the editor asks for them, also before there is a run to place them in.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Resolution } from './breakpoints';
import type { Debuggee } from './debuggee';

type Placing = (debuggee: Debuggee) => Resolution[] | Promise<Resolution[]>;

/** The numbers that the editor gives its first line and column. */
export interface Origin {
  line: number;
  column: number;
}

export class BreakpointRequests {
  private nextId = 1;
  private debuggee: Debuggee | undefined;
  private readonly early = new Map<string | undefined, Placing>();

  constructor(private readonly origin: Origin) {}

  /** Places those that came before the run was loaded, and gives what became of them. */
  async attach(debuggee: Debuggee): Promise<Dap.Breakpoint[]> {
    this.debuggee = debuggee;
    const placed: Dap.Breakpoint[] = [];
    for (const [key, place] of this.early) placed.push(...(await this.ask(key, [], place)));
    return placed;
  }

  lines({ source, breakpoints, lines }: Dap.SetBreakpointsArguments): Promise<Dap.Breakpoint[]> {
    const asked: Dap.SourceBreakpoint[] = breakpoints ?? lines?.map((line) => ({ line })) ?? [];
    const requests = asked.map((each) => ({
      ...each,
      id: this.nextId++,
      line: each.line - this.origin.line,
      column: each.column === undefined ? undefined : each.column - this.origin.column,
    }));
    const key = source.path ?? String(source.sourceReference);
    return this.ask(key, requests, async ({ sources, breakpoints }) => {
      const { files, why } =
        requests.length > 0 ? await sources.filesOf(source) : { files: [], why: '' };
      return breakpoints.setLines(key, requests, files, why);
    });
  }

  functions({ breakpoints = [] }: Dap.SetFunctionBreakpointsArguments): Promise<Dap.Breakpoint[]> {
    const requests = breakpoints.map(({ name, condition }) => ({
      name: String(name),
      condition,
      id: this.nextId++,
    }));
    return this.ask(undefined, requests, ({ breakpoints }) => breakpoints.setFunctions(requests));
  }

  /** `key` names a source; function breakpoints have none. */
  private async ask(
    key: string | undefined,
    requests: { id: number; line?: number }[],
    place: Placing,
  ): Promise<Dap.Breakpoint[]> {
    if (!this.debuggee) this.early.set(key, place);
    const answers: Dap.Breakpoint[] = this.debuggee
      ? await place(this.debuggee)
      : requests.map(({ id, line }) => ({ id, line, verified: false, reason: 'pending' }));
    return answers.map((each) =>
      each.line === undefined ? each : { ...each, line: each.line + this.origin.line },
    );
  }
}
