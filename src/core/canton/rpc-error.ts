import { fromBinary } from '@bufbuild/protobuf';
import { anyUnpack } from '@bufbuild/protobuf/wkt';
import {
  ErrorInfoSchema,
  RequestInfoSchema,
  ResourceInfoSchema,
  RetryInfoSchema,
  StatusSchema,
  type Status,
} from '#proto/rpc-status';
import { WorkbenchError, type ErrorDescription } from '../base/errors';
import { explainRejection } from './explain-rejection';

import { leavesOutcomeOpen, OUTCOME_UNKNOWN } from './lost-reply';

/** gRPC's status names, by code. */
export const STATUS_NAMES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
] as const;

export type StatusName = (typeof STATUS_NAMES)[number];

/** The key of an error's metadata under which the embedded ledger sends the Daml stack trace. */
export const DAML_STACK_KEY = 'daml_stack_trace';

/** What a node said when it refused, decoded. */
export interface Rejection {
  status: StatusName;
  /** Canton's error id, such as `CONTRACT_NOT_FOUND`. */
  errorId?: string;
  /** The node's whole message. */
  nodeMessage: string;
  metadata: Record<string, string>;
  resources: { type: string; name: string }[];
  traceId?: string;
  retryable: boolean;
}

export interface CallSite {
  address: string;
  method: string;
  /** The call changes something, was sent, and got no verdict. */
  replyLost?: boolean;
  otherUser?: OtherUser;
}

export function decodeStatus({
  code,
  message,
  details,
}: Pick<Status, 'code' | 'message' | 'details'>): Rejection {
  const [info] = details.flatMap((any) => anyUnpack(any, ErrorInfoSchema) ?? []);
  const [request] = details.flatMap((any) => anyUnpack(any, RequestInfoSchema) ?? []);
  const metadata = { ...info?.metadata };
  return {
    status: STATUS_NAMES[code] ?? 'UNKNOWN',
    errorId: info?.reason || /^([A-Z][A-Z0-9_]+)\(\d+,/.exec(message)?.[1],
    nodeMessage: message,
    metadata,
    resources: details
      .flatMap((any) => anyUnpack(any, ResourceInfoSchema) ?? [])
      .map(({ resourceType, resourceName }) => ({ type: resourceType, name: resourceName })),
    traceId: metadata.tid ?? /\btid ([0-9a-f]{32})\b/.exec(message)?.[1] ?? request?.requestId,
    retryable: details.some((any) => anyUnpack(any, RetryInfoSchema)),
  };
}

function detailsOf(status: Uint8Array | undefined): Status['details'] {
  try {
    return status ? fromBinary(StatusSchema, status).details : [];
  } catch {
    // A proxy may cut the trailer; the code and the message still hold.
    return [];
  }
}

/** A failed call or a rejected command, explained in words. */
export class RpcError extends WorkbenchError {
  readonly status: StatusName;
  readonly errorId?: string;
  /** Set by whoever can work it out, where the node sent none. */
  damlStack?: string;
  /** Set by whoever submitted the command that was rejected. */
  commandId?: string;

  constructor(
    readonly rejection: Rejection,
    readonly site?: CallSite,
  ) {
    const { cause, wayOut } = explainRejection(rejection, site);
    const code = site?.replyLost ? OUTCOME_UNKNOWN : (rejection.errorId ?? rejection.status);
    super(cause, { wayOut, code });
    this.name = 'RpcError';
    this.status = rejection.status;
    this.errorId = rejection.errorId;
    this.damlStack = rejection.metadata[DAML_STACK_KEY];
  }

  static fromCall(
    code: number,
    message: string,
    status: Uint8Array | undefined,
    site: CallSite,
    sentChange?: { answered: boolean },
  ): RpcError {
    const rejection = decodeStatus({ code, message, details: detailsOf(status) });
    const replyLost = sentChange && leavesOutcomeOpen(rejection, sentChange.answered);
    return new RpcError(rejection, replyLost ? { ...site, replyLost } : site);
  }

  /** From a completion's status. */
  static fromStatus(status: Status): RpcError {
    return new RpcError(decodeStatus(status));
  }

  override describe(): ErrorDescription {
    const { status, nodeMessage, traceId, metadata } = this.rejection;
    const { damlStack, commandId } = this;
    return { ...super.describe(), status, nodeMessage, traceId, metadata, damlStack, commandId };
  }
}

/** Whether a node refused with one of these error ids or status names. */
export function isRpcError(error: unknown, ...names: string[]): error is RpcError {
  if (!(error instanceof RpcError)) return false;
  return (
    names.length === 0 || names.some((name) => name === error.errorId || name === error.status)
  );
}

export interface OtherUser {
  named: string;
  ofToken: string;
}
