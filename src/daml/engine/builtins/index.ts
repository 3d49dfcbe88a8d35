import type { BuiltinName } from '../../lf/ast';
import { spendOn } from '../runtime/budget';
import type { Coroutine } from '../runtime/code';
import { interpretationFailure, statusFailure } from '../runtime/failure';
import type { Machine } from '../runtime/machine';
import type { DamlMap } from '../runtime/ordered-map';
import { NONE, Optional, type Any, type ContractId, type DamlValue } from '../runtime/values';
import { ARITHMETIC } from './arithmetic';
import { COLLECTIONS, FOLDS } from './collections';
import { CRYPTO } from './crypto';
import { exceptionMessage } from '../runtime/exceptions';
import { TEXT } from './text';

// Packages are type-checked before they run, so a builtin trusts the types of its arguments.
// Its arity is the function's `length`, and its `this` is the machine.
type Builtin<Result> = (this: Machine, ...args: never[]) => Result;

const TASKS = {
  ...FOLDS,
  ANY_EXCEPTION_MESSAGE(this: Machine, exception: Any): Coroutine {
    return exceptionMessage(this.program, exception);
  },
};

/** Those that call Daml functions. */
export const COROUTINE_BUILTINS: Partial<Record<BuiltinName, Builtin<Coroutine>>> = TASKS;

export const PURE_BUILTINS: Partial<Record<BuiltinName, Builtin<DamlValue>>> = {
  ...ARITHMETIC,
  ...TEXT,
  ...CRYPTO,
  ...COLLECTIONS,

  // In a transaction the id is not final while the code runs.
  CONTRACT_ID_TO_TEXT({ id }: ContractId) {
    return this.host.actions ? NONE : new Optional(id);
  },

  COERCE_CONTRACT_ID: (id: DamlValue) => id,

  TRACE(text: string, value: DamlValue) {
    spendOn(text);
    this.host.trace?.(text);
    this.program.observer?.trace?.(text);
    return value;
  },

  ERROR(text: string) {
    throw interpretationFailure('INTERPRETATION_USER_ERROR', `User abort: ${text}`, {
      resources: [['EXCEPTION_TEXT', text]],
    });
  },

  FAIL_WITH_STATUS(errorId: string, category: bigint, text: string, metadata: DamlMap) {
    const entries = metadata.entries() as [string, string][];
    throw statusFailure(errorId, Number(category), text, Object.fromEntries(entries));
  },
} satisfies Record<Exclude<BuiltinName, keyof typeof TASKS>, Builtin<DamlValue>>;
