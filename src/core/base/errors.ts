import { withoutSecrets } from './secrets';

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
    super(withoutSecrets(message), { cause: options.cause });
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
  /** Of a rejected command. */
  commandId?: string;
  metadata?: Record<string, string>;
  /** Daml frames, innermost first, one a line. */
  damlStack?: string;
}

export function describeError(error: unknown): ErrorDescription {
  if (error instanceof WorkbenchError) return error.describe();
  if (isCancellation(error)) return { message: 'Cancelled.', code: 'CANCELLED' };
  const path = (error as { path?: unknown } | undefined)?.path;
  const fault = fileFault(error);
  if (fault && typeof path === 'string') {
    return { message: withoutSecrets(`${path} ${fault.cause}.`), wayOut: fault.wayOut };
  }
  // A failed write does not name its file.
  if (isDiskFull(error)) return { message: 'The disk is full.', wayOut: FULL_DISK[1] };
  return { message: withoutSecrets(messageOf(error)) };
}

const THROUGH_A_FILE = ['needs a folder where there is a file', 'Check the path.'] as const;
const FULL_DISK = ['is on a full disk', 'Make room, and try again.'] as const;
const FORBIDDEN = ['may not be used by this user', 'Check its permissions.'] as const;

const FILE_FAULTS: Record<string, readonly [cause: string, wayOut: string]> = {
  ENOENT: ['does not exist', 'Check the path.'],
  EISDIR: ['is a folder', 'Name a file inside it.'],
  ENOTDIR: THROUGH_A_FILE,
  EEXIST: THROUGH_A_FILE,
  EACCES: FORBIDDEN,
  EPERM: FORBIDDEN,
  ELOOP: ['is a link that leads back to itself', 'Check the path.'],
  ENAMETOOLONG: ['is too long for a file name', 'Give the name of a file, not its content.'],
  EROFS: ['is on a read-only disk', 'Use another folder.'],
  ENOSPC: FULL_DISK,
  EDQUOT: FULL_DISK,
};

/** A failed file operation in words; `cause` follows the file's name. */
export function fileFault(error: unknown): { cause: string; wayOut: string } | undefined {
  const fault = FILE_FAULTS[systemCode(error) ?? ''];
  return fault && { cause: fault[0], wayOut: fault[1] };
}

export const isDiskFull = (error: unknown): boolean =>
  FILE_FAULTS[systemCode(error) ?? ''] === FULL_DISK;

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
