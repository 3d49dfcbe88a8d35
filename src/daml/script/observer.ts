import type { DamlValue } from '../engine';
import type { ScriptLocation } from './base/locations';
import type { SubmissionObserver } from './ide-ledger/ide-ledger';

export interface Question {
  /** Such as `Submit` or `AllocateParty`. */
  readonly name: string;
  readonly payload: DamlValue;
  /** Innermost first. Only functions with `HasCallStack` leave one. */
  readonly locations: readonly ScriptLocation[];
}

/**
 * The engine's hooks see the script's own code and, on the IDE ledger, that of each submission.
 * A `Script` value is announced to `enter` as an action when it runs, and a question is asked with
 * the script's stack in place.
 */
export interface ScriptObserver extends SubmissionObserver {
  asked?(question: Question): void;
  answered?(answer: DamlValue): void;
  /**
   * A script ends early. This is called for each that the error passes through, innermost first; a
   * `try` may yet take it. Open routines end after this, unless `thrown` told of an exception.
   */
  failed?(error: unknown): void;
}
