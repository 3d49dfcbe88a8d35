import type { Ref } from '../../lf/ast';
import type { CodeSite } from './observer';
import type { ContractKey } from './transaction';

/** Canton's error ids for what the engine refuses, each with its error category. */
const CATEGORIES = {
  COMMAND_PREPROCESSING_FAILED: 8,
  CONTRACT_DOES_NOT_IMPLEMENT_INTERFACE: 8,
  CONTRACT_DOES_NOT_IMPLEMENT_REQUIRING_INTERFACE: 8,
  CONTRACT_ID_IN_CONTRACT_KEY: 8,
  CONTRACT_KEY_NOT_FOUND: 11,
  CONTRACT_NOT_ACTIVE: 11,
  CONTRACT_NOT_FOUND: 11,
  CREATE_EMPTY_CONTRACT_KEY_MAINTAINERS: 8,
  DAML_AUTHORIZATION_ERROR: 8,
  DAML_EFFECTFUL_ROLLBACK_ERROR: 8,
  DAML_FAILURE: 9,
  FETCH_EMPTY_CONTRACT_KEY_MAINTAINERS: 8,
  INTERPRETATION_CRYPTO_ERROR_MALFORMED_BYTE_ENCODING: 9,
  INTERPRETATION_CRYPTO_ERROR_MALFORMED_KEY: 9,
  INTERPRETATION_CRYPTO_ERROR_MALFORMED_SIGNATURE: 9,
  INTERPRETATION_DEV_ERROR: 9,
  INTERPRETATION_TIME_EXCEEDED: 2,
  INTERPRETATION_UPGRADE_ERROR_TRANSLATION_FAILED: 8,
  INTERPRETATION_UPGRADE_ERROR_VALIDATION_FAILED: 8,
  INTERPRETATION_USER_ERROR: 9,
  INVALID_ARGUMENT: 8,
  INVALID_FIELD: 8,
  LEDGER_API_INTERNAL_ERROR: 4,
  MALFORMED_TEXT: 8,
  MISSING_FIELD: 8,
  NON_COMPARABLE_VALUES: 8,
  PACKAGE_NOT_FOUND: 11,
  TEMPLATE_PRECONDITION_VIOLATED: 8,
  UNRESOLVED_PACKAGE_NAME: 11,
  VALUE_NESTING: 8,
  WRONGLY_TYPED_CONTRACT: 9,
} as const;

export type FailureCode = keyof typeof CATEGORIES;

export interface MissingAuthority {
  readonly action: 'create' | 'exercise' | 'fetch' | 'queryByKey';
  readonly templateId: Ref;
  readonly choice?: string;
  /** All of them are needed; for a fetch, any one. */
  readonly required: readonly string[];
  readonly authorizers: readonly string[];
}

export interface FailureDetails {
  /** Canton's error category: 2 is ABORTED, 4 INTERNAL, 8 INVALID_ARGUMENT, and so on. */
  readonly category?: number;
  /** For `ErrorInfo`. A `DAML_FAILURE` has `error_id`, `exercise_trace` and the model's own. */
  readonly metadata?: Record<string, string>;
  /** For `ResourceInfo`, such as `['CONTRACT_ID', id]`. */
  readonly resources?: readonly (readonly [type: string, name: string])[];
  readonly authority?: MissingAuthority;
  /** Of a `DAML_FAILURE`: the model's own message. */
  readonly statusMessage?: string;
  /** The error of JavaScript's that ended the run. */
  readonly cause?: Error;
  /** What the ledger view did not have. A caller that can load it may run again. */
  readonly missing?: {
    readonly packageId?: string;
    readonly packageName?: string;
    readonly contractId?: string;
    readonly key?: ContractKey;
  };
}

/** Why a run ended with no transaction. It is not an `Error`: its stack is Daml's. */
export class Failure {
  readonly category: number;
  readonly metadata: Record<string, string>;
  readonly resources: NonNullable<FailureDetails['resources']>;
  readonly authority?: MissingAuthority;
  readonly statusMessage?: string;
  readonly cause?: Error;
  readonly missing: FailureDetails['missing'];
  /** Where it failed, then each call that led there. For an exception, where it was thrown. */
  frames: readonly CodeSite[] = [];

  constructor(
    readonly code: FailureCode,
    /** What follows `CODE(category,id): ` in Canton's message. */
    readonly message: string,
    details: FailureDetails = {},
  ) {
    this.category = details.category ?? CATEGORIES[code];
    this.metadata = details.metadata ?? {};
    this.resources = details.resources ?? [];
    this.authority = details.authority;
    this.statusMessage = details.statusMessage;
    this.cause = details.cause;
    this.missing = details.missing;
  }
}

export const interpretationFailure = (
  code: FailureCode,
  text: string,
  details?: FailureDetails,
): Failure => new Failure(code, `Interpretation error: Error: ${text}`, details);

/** Code that no compiler should emit, or a builtin used outside its domain. */
export const crash = (text: string): Failure => new Failure('LEDGER_API_INTERNAL_ERROR', text);

/** Packages are not type-checked here, so there is no telling whose fault such an error is. */
export const hostFailure = (cause: Error): Failure =>
  new Failure(
    'LEDGER_API_INTERNAL_ERROR',
    `The interpreter failed with ${String(cause)}. If Canton accepts the package, which shows ` +
      'that it is well typed, this is a fault in Canton Workbench: please report it.',
    { cause },
  );

export const statusFailure = (
  errorId: string,
  category: number,
  text: string,
  metadata?: Record<string, string>,
): Failure =>
  interpretationFailure(
    'DAML_FAILURE',
    `User failure: ${errorId} (error category ${category}): ${text}`,
    { category, metadata: { ...metadata, error_id: errorId }, statusMessage: text },
  );
