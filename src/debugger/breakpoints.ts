import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Variable } from '../core/daml/engine';
import type { StackFrame, Position, SourceFile, SourceMap } from '../core/daml/source-map';
import { describeError, messageOf } from '../core/errors';
import { parseCondition, parseMessage } from './expressions';

/** Lines and columns count from 0. */
export interface Request extends Pick<DebugProtocol.SourceBreakpoint, 'condition' | 'logMessage'> {
  id: number;
  line: number;
  column?: number;
}

export interface Resolution {
  id: number;
  verified: boolean;
  line: number;
  message?: string;
}

interface Trap {
  id: number;
  holds?: (variables: readonly Variable[]) => boolean;
  message?: (variables: readonly Variable[]) => string;
}

export interface TrapContext {
  variablesAt(frame: StackFrame): Variable[];
  log(text: string, step: number): void;
}

export class Breakpoints {
  private readonly bySource = new Map<string, [Position, Trap][]>();
  private traps = new Map<Position, Trap[]>();

  constructor(
    private readonly sourceMap: SourceMap,
    private readonly context: TrapContext,
  ) {}

  /** Replaces those of one source, which stands for these files; without any, `why` says why not. */
  set(key: string, requests: Request[], files: SourceFile[], why?: string): Resolution[] {
    const placed: [Position, Trap][] = [];
    const resolutions = requests.map(({ id, line, column, condition, logMessage }): Resolution => {
      const trap: Trap = { id };
      try {
        if (condition?.trim()) trap.holds = parseCondition(condition);
        if (logMessage) trap.message = parseMessage(logMessage);
      } catch (error) {
        const { message, wayOut } = describeError(error);
        return { id, line, verified: false, message: [message, wayOut].filter(Boolean).join(' ') };
      }
      const landings = files.map((file) => this.sourceMap.breakpointAt(file, line, column));
      for (const { stops } of landings)
        placed.push(...stops.map((stop): [Position, Trap] => [stop, trap]));
      const doubt = landings.length > 0 ? landings[0].doubt : why;
      return doubt
        ? { id, line, verified: false, message: doubt }
        : { id, line: landings[0].stops[0].span.line, verified: true };
    });
    this.bySource.set(key, placed);
    this.traps = new Map();
    for (const [position, trap] of [...this.bySource.values()].flat()) {
      this.traps.set(position, [...(this.traps.get(position) ?? []), trap]);
    }
    return resolutions;
  }

  get positions(): Position[] {
    return [...this.traps.keys()];
  }

  hits(frame: StackFrame, step: number, isForwards: boolean): number[] | undefined {
    const traps = this.traps.get(frame.position) ?? [];
    let variables: Variable[] | undefined;
    const inScope = (): Variable[] => (variables ??= this.context.variablesAt(frame));
    const ids = traps.flatMap(({ id, holds, message }) => {
      try {
        if (holds && !holds(inScope())) return [];
      } catch (error) {
        // To pass in silence would hide the mistake.
        this.context.log(`The breakpoint's condition failed: ${messageOf(error)}`, step);
        return [id];
      }
      if (!message) return [id];
      if (isForwards) this.context.log(message(inScope()), step);
      return [];
    });
    return ids.length > 0 ? ids : undefined;
  }
}
