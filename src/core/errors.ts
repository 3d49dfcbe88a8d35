/** `refused`: understood, but not done (exit 1). `input`: wrong usage or unreadable input (exit 2). */
export type ErrorKind = 'refused' | 'input';

export interface WorkbenchErrorOptions {
  /** What the user can do about it, as a sentence. */
  wayOut?: string;
  kind?: ErrorKind;
  /** A stable name for programs to match on. */
  code?: string;
  cause?: unknown;
}

/** An error meant for the user: its message names the cause. */
export class WorkbenchError extends Error {
  readonly wayOut?: string;
  readonly kind: ErrorKind;
  readonly code?: string;

  constructor(message: string, options: WorkbenchErrorOptions = {}) {
    super(message, { cause: options.cause });
    this.name = 'WorkbenchError';
    this.wayOut = options.wayOut;
    this.kind = options.kind ?? 'refused';
    this.code = options.code;
  }

  describe(): ErrorDescription {
    return { message: this.message, wayOut: this.wayOut, code: this.code };
  }
}

export function inputError(message: string, wayOut?: string, cause?: unknown): WorkbenchError {
  return new WorkbenchError(message, { wayOut, cause, kind: 'input' });
}

/** An error as plain data, for a panel or for JSON output. */
export interface ErrorDescription {
  message: string;
  wayOut?: string;
  code?: string;
  /** The gRPC status, when a node refused. */
  status?: string;
  /** The node's own words, when `message` explains them. */
  nodeMessage?: string;
  traceId?: string;
  metadata?: Record<string, string>;
  /** Daml frames, innermost first, one a line. */
  damlStack?: string;
}

export function describeError(error: unknown): ErrorDescription {
  if (error instanceof WorkbenchError) return error.describe();
  if (isCancellation(error)) return { message: 'Cancelled.', code: 'CANCELLED' };
  return { message: messageOf(error) };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function isCancellation(error: unknown): boolean {
  return error instanceof Error && error.name === 'AbortError';
}

/** The code of a failed system call, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
