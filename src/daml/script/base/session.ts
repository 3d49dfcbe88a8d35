import type { DamlValue, Program } from '../../engine';
import type { Coroutine } from '../../engine/runtime/code';
import type { CommandFailure } from './failures';
import type { ScriptLedger } from './ledger';
import type { Library } from './library';

/** What the answer to a question may use. */
export interface Session {
  readonly program: Program;
  readonly library: Library;
  readonly ledger: ScriptLedger;
  /** Runs the script that `make` gives, to its result. It rejects with whatever ends that early. */
  run(make: Coroutine): Promise<DamlValue>;
  /** Turns an exception into the failure that it is when nothing catches it. */
  uncaught(error: unknown): unknown;
  /** The outermost question that it has ended, and the official runner's name for the cause. */
  causeOf(error: CommandFailure): [question: string, errorClass: string];
}

export type Answer = (payload: DamlValue, session: Session) => DamlValue | Promise<DamlValue>;

/** By the name of the question. */
export type Answers = Readonly<Record<string, Answer>>;
