// Refusals in Canton's form: an error id, a category that fixes the gRPC status, and details.
import { create } from '@bufbuild/protobuf';
import { anyPack } from '@bufbuild/protobuf/wkt';
import * as rpc from '#proto/rpc-status';
import { DAML_STACK_KEY, STATUS_NAMES, type StatusName } from '../../core/canton/rpc-error';
import { atField } from '../../core/base/field-at-fault';
import { SECOND, toDuration } from '../../core/base/time';

const STATUS_OF_CATEGORY: Record<number, StatusName> = {
  1: 'UNAVAILABLE',
  2: 'ABORTED',
  3: 'DEADLINE_EXCEEDED',
  4: 'INTERNAL',
  5: 'INVALID_ARGUMENT',
  6: 'UNAUTHENTICATED',
  7: 'PERMISSION_DENIED',
  8: 'INVALID_ARGUMENT',
  9: 'FAILED_PRECONDITION',
  10: 'ALREADY_EXISTS',
  11: 'NOT_FOUND',
  12: 'OUT_OF_RANGE',
  14: 'UNIMPLEMENTED',
};

export const statusNameOf = (category: number): StatusName =>
  STATUS_OF_CATEGORY[category] ?? 'UNKNOWN';

const RETRYABLE = [1, 2, 3, 12];

// Clients commonly accept 8 KiB of trailers, and the details travel there in base64.
const MAX_CAUSE = 512;
const MAX_METADATA_VALUE = 512;
const MAX_METADATA = 3000;
const MAX_RESOURCE_NAME = 1024;
/** For all resources together, each with about 50 bytes of framing. */
const MAX_RESOURCES = 2500;

export interface ErrorDetails {
  metadata?: Record<string, string>;
  resources?: [type: string, name: string][];
}

/** A gRPC status with no error id. */
export class StatusError extends Error {
  constructor(
    readonly status: StatusName,
    message: string,
  ) {
    super(message);
  }
}

export class LedgerError extends Error {
  constructor(
    readonly id: string,
    readonly category: number,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }
}

/** A rejection that has already been put into a completion. */
export class Rejected extends Error {
  constructor(readonly status: rpc.Status) {
    super(status.message);
  }
}

type Refusal = (id: string, message: string, details?: ErrorDetails) => LedgerError;

const ofCategory =
  (category: number): Refusal =>
  (id, message, details) =>
    new LedgerError(id, category, message, details);

export const contention = ofCategory(2);
export const invalid = ofCategory(8);
export const wrongState = ofCategory(9);
export const exists = ofCategory(10);
export const missing = ofCategory(11);
export const afterEnd = ofCategory(12);

export const invalidArgument = (reason: string): LedgerError =>
  invalid('INVALID_ARGUMENT', `The submitted request has invalid arguments: ${reason}`);

export const missingField = (field: string): LedgerError =>
  atField(
    invalid('MISSING_FIELD', `The submitted command is missing a mandatory field: ${field}`, {
      metadata: { field_name: field },
    }),
    field,
  );

export const invalidField = (field: string, reason: string): LedgerError =>
  atField(
    invalid(
      'INVALID_FIELD',
      `The submitted command has a field with invalid value: Invalid field ${field}: ${reason}`,
    ),
    field,
  );

/** Canton gives no error id for what might be an attack. Unlike it, this says why. */
export const suspicious = (message: string): StatusError =>
  new StatusError('INVALID_ARGUMENT', message);

export const notConnected = (id: string): LedgerError =>
  wrongState(
    'NOT_CONNECTED_TO_SYNCHRONIZER',
    `This participant is not connected to synchronizer ${id}.`,
  );

/** With no token, a request must name its user. */
export const noUser = (): LedgerError =>
  atField(
    invalid(
      'INVALID_TOKEN',
      'The submitted request is missing a user-id: it cannot be defaulted, since authentication is off.',
    ),
    'user_id',
  );

/** How the Admin API refuses a field that it cannot read. */
export const unreadable = (reason: string): LedgerError =>
  invalid('PROTO_DESERIALIZATION_FAILURE', 'Deserialization of protobuf message failed', {
    metadata: { reason },
  });

/** Parts of the Admin API refuse a field with no error id. */
export const badField = (message: string): StatusError =>
  new StatusError('INVALID_ARGUMENT', message);

export const isRefusal = (error: unknown): error is StatusError | LedgerError | Rejected =>
  error instanceof StatusError || error instanceof LedgerError || error instanceof Rejected;

/** Cuts between characters, since half a surrogate pair cannot be encoded. */
export const cut = (text: string, limit: number): string =>
  text.length <= limit ? text : `${text.slice(0, limit).replace(/[\ud800-\udbff]$/, '')}...`;

function withinLimits(metadata: Record<string, string>): Record<string, string> {
  let room = MAX_METADATA;
  const kept: [string, string][] = [];
  for (const [key, whole] of Object.entries(metadata)) {
    const value = cut(whole, key === DAML_STACK_KEY ? Math.max(room, 0) : MAX_METADATA_VALUE);
    if (room > key.length) kept.push([key, value]);
    room -= Buffer.byteLength(key + value);
  }
  return Object.fromEntries(kept);
}

export interface Origin {
  node: string;
  traceId: string;
  /** The submission's id. */
  correlationId?: string;
}

/** Canton's errors of routing do not know their submission. */
const OF_ROUTING = /SYNCHRONIZER|INFORMEES|SUBMITTERS/;

export function statusOf(error: unknown, { node, traceId, correlationId }: Origin): rpc.Status {
  if (error instanceof Rejected) return error.status;
  if (!(error instanceof LedgerError)) {
    const { status, message } =
      error instanceof StatusError
        ? error
        : new StatusError(
            'INTERNAL',
            `The embedded ledger failed. Its log has the cause, with tid ${traceId}`,
          );
    const code = STATUS_NAMES.indexOf(status);
    return create(rpc.StatusSchema, { code, message: cut(message, 2 * MAX_CAUSE) });
  }
  const { id, category, details } = error;
  const requestId = correlationId && !OF_ROUTING.test(id) ? correlationId : traceId;
  const metadata = {
    definite_answer: 'false',
    ...withinLimits(details.metadata ?? {}),
    category: String(category),
    participant: node,
    tid: traceId,
  };
  let resourceBytes = 0;
  const resources = (details.resources ?? [])
    .map(([type, name]) => [type, cut(name, MAX_RESOURCE_NAME)])
    .filter(([type, name]) => (resourceBytes += type.length + name.length + 50) <= MAX_RESOURCES);
  const retry = create(rpc.RetryInfoSchema, { retryDelay: toDuration(SECOND) });
  return create(rpc.StatusSchema, {
    code: STATUS_NAMES.indexOf(statusNameOf(category)),
    message: `${id}(${category},${requestId.slice(0, 8)}): ${cut(error.message, MAX_CAUSE)}`,
    details: [
      anyPack(rpc.ErrorInfoSchema, create(rpc.ErrorInfoSchema, { reason: id, metadata })),
      ...(RETRYABLE.includes(category) ? [anyPack(rpc.RetryInfoSchema, retry)] : []),
      anyPack(rpc.RequestInfoSchema, create(rpc.RequestInfoSchema, { requestId })),
      ...resources.map(([resourceType, name]) =>
        anyPack(
          rpc.ResourceInfoSchema,
          create(rpc.ResourceInfoSchema, { resourceType, resourceName: name }),
        ),
      ),
    ],
  });
}
