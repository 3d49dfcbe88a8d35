import type { DebugProtocol } from '@vscode/debugprotocol';
import { once } from '../daml/lf/interned';
import type { Position, SourceFile, SourceMap } from '../daml/source-map';
import type { Recording } from '../daml/trace/recording';
import type { StackFrame } from '../daml/trace/call-stack';
import { describeError, messageOf } from '../core/base/errors';
import { parseCondition, parseMessage, type Environment } from './watch/expressions';

interface Request extends Pick<DebugProtocol.SourceBreakpoint, 'condition' | 'logMessage'> {
  id: number;
}

/** Lines and columns count from 0. */
export interface LineRequest extends Request {
  line: number;
  column?: number;
}

export interface FunctionRequest extends Request {
  name: string;
}

export interface Resolution {
  id: number;
  verified: boolean;
  line?: number;
  message?: string;
}

interface Trap {
  id: number;
  holds?: (environment: Environment) => boolean;
  message?: (environment: Environment) => string;
}

interface Landing {
  stops: Position[];
  doubt?: string;
}

export interface TrapContext {
  environmentAt(frame: StackFrame, step: number): Environment;
  log(text: string, step: number): void;
}

/** What a move prints as it passes breakpoints. */
export type Logging = 'all' | 'mistakes' | 'nothing';

const FUNCTIONS = Symbol('function breakpoints');

/** `Give`, `Till.Give`, `Shop.Till.Give` and `Shop:Till:Give` all name one choice. */
const isNamed = ({ routine }: Position, name: string): boolean =>
  `.${routine.moduleName}.${routine.name}`.endsWith(`.${name.trim().replaceAll(':', '.')}`);

export class Breakpoints {
  private readonly groups = new Map<string | symbol, [Position, Trap][]>();
  private traps = new Map<Position, Trap[]>();
  private readonly entries: () => Position[];

  constructor(
    private readonly sourceMap: SourceMap,
    { positions }: Recording,
    private readonly context: TrapContext,
  ) {
    this.entries = once(() =>
      [...new Set(positions)].flatMap((each) => (each?.isEntry ? [each] : [])),
    );
  }

  /** Replaces those of one source, which stands for these files; without any, `why` says why not. */
  setLines(key: string, requests: LineRequest[], files: SourceFile[], why?: string): Resolution[] {
    return this.set(key, requests, ({ line, column }) => {
      const landings = files.map((file) => this.sourceMap.breakpointAt(file, line, column));
      return {
        stops: landings.flatMap(({ stops }) => stops),
        doubt: landings.length > 0 ? landings[0].doubt : why,
      };
    });
  }

  setFunctions(requests: FunctionRequest[]): Resolution[] {
    return this.set(FUNCTIONS, requests, ({ name }) => {
      const stops = this.entries().filter((position) => isNamed(position, name));
      return {
        stops,
        doubt: stops.length > 0 ? undefined : `This run calls no function or choice named ${name}.`,
      };
    });
  }

  private set<R extends Request & { line?: number }>(
    group: string | symbol,
    requests: R[],
    land: (request: R) => Landing,
  ): Resolution[] {
    const placed: [Position, Trap][] = [];
    const resolutions = requests.map((request): Resolution => {
      const { id, line, condition, logMessage } = request;
      const trap: Trap = { id };
      try {
        if (condition?.trim()) trap.holds = parseCondition(condition);
        if (logMessage) trap.message = parseMessage(logMessage);
      } catch (error) {
        const { message, wayOut } = describeError(error);
        return { id, line, verified: false, message: [message, wayOut].filter(Boolean).join(' ') };
      }
      const { stops, doubt } = land(request);
      placed.push(...stops.map((stop): [Position, Trap] => [stop, trap]));
      if (doubt) return { id, line, verified: false, message: doubt };
      return { id, line: line === undefined ? undefined : stops[0].span.line, verified: true };
    });
    this.groups.set(group, placed);
    this.traps = new Map();
    for (const [position, trap] of [...this.groups.values()].flat()) {
      this.traps.set(position, [...(this.traps.get(position) ?? []), trap]);
    }
    return resolutions;
  }

  get positions(): Position[] {
    return [...this.traps.keys()];
  }

  hits(frame: StackFrame, step: number, logging: Logging): number[] | undefined {
    const traps = this.traps.get(frame.position) ?? [];
    const inScope = once(() => this.context.environmentAt(frame, step));
    const ids = traps.flatMap(({ id, holds, message }) => {
      try {
        if (holds && !holds(inScope())) return [];
      } catch (error) {
        // To pass in silence would hide the mistake.
        if (logging !== 'nothing')
          this.context.log(`The breakpoint's condition failed: ${messageOf(error)}`, step);
        return [id];
      }
      if (!message) return [id];
      if (logging === 'all') this.context.log(message(inScope()), step);
      return [];
    });
    return ids.length > 0 ? ids : undefined;
  }
}
