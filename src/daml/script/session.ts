// One run of one script.
import { isCancellation, WorkbenchError } from '../../core/base/errors';
import {
  evaluate,
  Evaluation,
  Failure,
  type DamlRecord,
  type DamlValue,
  type Program,
} from '../engine';
import { Thrown, type Coroutine } from '../engine/runtime/code';
import { uncatchable } from '../engine/runtime/exceptions';
import { statusFailure } from '../engine/runtime/failure';
import { qualifiedName } from '../lf/lookup';
import { CommandFailure, ScriptStopped, statusOf } from './base/failures';
import type { FailureStatus, ScriptLedger, SubmitRejection } from './base/ledger';
import { field, unwrapped, type Library } from './base/library';
import { locationsOf, type ScriptLocation } from './base/locations';
import type { Pace } from './base/pace';
import type { Session } from './base/session';
import type { ScriptObserver } from './observer';
import { answerTo } from './questions';
import { askAll } from './replacements';

export interface ScriptFailure {
  /** Canton's error id, such as `DAML_FAILURE`; or `COMMAND_FAILED`, `TIME_LIMIT`, `ENGINE_LIMIT` or `UNKNOWN_QUESTION`. */
  readonly code: string;
  /** Of a failure with a status, the model's own words. */
  readonly message: string;
  readonly status?: FailureStatus;
  /** The question that failed, such as `Submit`. */
  readonly question?: string;
  /** Where that was asked, innermost first. */
  readonly locations: readonly ScriptLocation[];
  readonly rejection?: SubmitRejection;
}

export type ScriptOutcome =
  | { readonly ok: true; readonly result: DamlValue }
  | { readonly ok: false; readonly failure: ScriptFailure };

/** The library throws these records, which have no message of their own. */
const USER_ERRORS: Record<string, (content: DamlValue) => string> = {
  InvalidUserId: (message) => message as string,
  UserAlreadyExists: (id) => `User already exists: ${unwrapped<string>(id)}`,
  UserNotFound: (id) => `User not found: ${unwrapped<string>(id)}`,
};

/** What a network refuses fails the script on that line. */
function asCommandFailure(error: unknown): unknown {
  if (!(error instanceof WorkbenchError) || isCancellation(error)) return error;
  const message = [error.message, error.wayOut].filter(Boolean).join(' ');
  return new CommandFailure('StatusRuntimeException', message);
}

function* resultOf(make: Coroutine): Coroutine {
  return unwrapped(yield* askAll(yield [unwrapped(yield* make), null]));
}

// eslint-disable-next-line require-yield
function* throwing(thrown: Thrown): Coroutine {
  throw thrown;
}

export class ScriptSession implements Session {
  /** The question that each error came from. */
  private readonly origins = new WeakMap<object, DamlValue>();
  private readonly lastPassed = new WeakMap<object, string>();
  private readonly observer: ScriptObserver | undefined;

  constructor(
    readonly program: Program,
    readonly library: Library,
    readonly ledger: ScriptLedger,
    private readonly pace: Pace,
    private readonly trace?: (text: string) => void,
  ) {
    this.observer = program.observer;
  }

  async outcomeOf(make: Coroutine): Promise<ScriptOutcome> {
    try {
      return { ok: true, result: await this.run(make) };
    } catch (error) {
      return { ok: false, failure: this.describe(error) };
    }
  }

  async run(make: Coroutine): Promise<DamlValue> {
    const options = { trace: this.trace, stepBudget: Infinity };
    const evaluation = new Evaluation(this.program, resultOf(make), options);
    try {
      for (;;) {
        const progress = await this.pace.run(evaluation);
        if ('result' in progress) return progress.result;
        evaluation.answer(await this.answer(progress.question));
      }
    } catch (error) {
      this.observer?.failed?.(error);
      evaluation.abandon();
      throw error;
    }
  }

  private async answer(question: DamlValue): Promise<DamlValue> {
    const [name, version, payload, locations] = (question as DamlRecord).values as [
      string,
      bigint,
      DamlValue,
      DamlValue,
    ];
    this.observer?.asked?.({ name, payload, locations: locationsOf(locations) });
    try {
      const answer = await answerTo(name, version)(payload, this);
      this.observer?.answered?.(answer);
      return answer;
    } catch (cause) {
      const error = asCommandFailure(cause);
      // What passes through a catching question did not come from it.
      const catches = name === 'Catch' || name.startsWith('Try');
      if (catches) this.lastPassed.set(error as object, name);
      else this.origins.set(error as object, question);
      throw error;
    }
  }

  causeOf(error: CommandFailure): [question: string, errorClass: string] {
    const outer = this.lastPassed.get(error);
    return outer ? [outer, 'FailedCmd'] : [this.questionOf(error)!, error.errorClass];
  }

  private questionOf(error: object): string | undefined {
    const question = this.origins.get(error);
    return (question && field<string>(question, 'commandName')) || undefined;
  }

  uncaught(error: unknown): unknown {
    if (!(error instanceof Thrown)) return error;
    const exception = error.exception.value as DamlRecord;
    const { ref } = exception.layout;
    const word = ref.moduleName.startsWith('Daml.Script.') && USER_ERRORS[ref.entityName];
    if (word)
      return statusFailure(
        `UNHANDLED_EXCEPTION/${qualifiedName(ref)}`,
        9,
        word(unwrapped(exception)),
      );
    try {
      return evaluate(this.program, uncatchable(this.program, throwing(error)));
    } catch (failure) {
      return failure;
    }
  }

  /** Throws what is not the script's fault, such as a cancellation. */
  private describe(thrown: unknown): ScriptFailure {
    const error = this.uncaught(thrown);
    const asked = this.origins.get(thrown as object);
    const origin = {
      question: this.questionOf(thrown as object),
      locations: asked ? locationsOf(field(asked, 'locations')) : [],
    };
    if (error instanceof ScriptStopped)
      return { ...origin, code: error.code, message: error.message };
    if (error instanceof Failure) {
      const status = statusOf(error);
      return { ...origin, code: error.code, message: status?.message ?? error.message, status };
    }
    if (!(error instanceof CommandFailure)) throw error;
    const { rejection } = error;
    const { code = 'COMMAND_FAILED', status } = rejection ?? {};
    return { ...origin, code, message: status?.message ?? error.message, status, rejection };
  }
}
