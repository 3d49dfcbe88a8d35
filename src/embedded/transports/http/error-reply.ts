// How an error looks to a client of the JSON API.
import { anyUnpack } from '@bufbuild/protobuf/wkt';
import type { DescMessage, MessageShape } from '@bufbuild/protobuf';
import * as rpc from '#proto/rpc-status';
import { atField, fieldAtFault } from '../../../core/base/field-at-fault';
import { STATUS_NAMES, type StatusName } from '../../../core/canton/rpc-error';
import type { Call } from '../../api/service';
import { statusNameOf, StatusError } from '../../base/errors';
import type { JsonApi } from './json-api';
import { JsonApiError, jsonReply, PlainRefusal, textReply, type Reply } from './operations/replies';

export const HTTP_STATUS: Partial<Record<StatusName, number>> = {
  INVALID_ARGUMENT: 400,
  FAILED_PRECONDITION: 400,
  OUT_OF_RANGE: 400,
  UNAUTHENTICATED: 401,
  PERMISSION_DENIED: 403,
  NOT_FOUND: 404,
  ABORTED: 409,
  ALREADY_EXISTS: 409,
  RESOURCE_EXHAUSTED: 429,
  CANCELLED: 499,
  UNIMPLEMENTED: 501,
  UNAVAILABLE: 503,
  DEADLINE_EXCEEDED: 504,
};

interface ErrorBody {
  code: string;
  cause: string;
  correlationId: string | null;
  traceId: string | null;
  context: Record<string, string>;
  resources: [string, string][];
  errorCategory: number;
  grpcCodeValue: number;
  retryInfo: string | null;
  definiteAnswer: boolean | null;
}

const RETRY = '1 second';

const ownBody = ({ id, category, message }: JsonApiError, traceId: string): ErrorBody => ({
  code: id,
  cause: message,
  correlationId: traceId,
  traceId,
  context: {},
  resources: [],
  errorCategory: category,
  grpcCodeValue: STATUS_NAMES.indexOf(statusNameOf(category)),
  retryInfo: statusNameOf(category) === 'ABORTED' ? RETRY : null,
  definiteAnswer: false,
});

function ledgerBody({ code, message, details }: rpc.Status, traceId: string): ErrorBody {
  const all = <Schema extends DescMessage>(schema: Schema): MessageShape<Schema>[] =>
    details.flatMap((detail) => anyUnpack(detail, schema) ?? []);
  const [info] = all(rpc.ErrorInfoSchema);
  const requestId = all(rpc.RequestInfoSchema)[0]?.requestId ?? traceId;
  const tid = info?.metadata.tid ?? traceId;
  return {
    code: info?.reason ?? 'NA',
    // The message starts with the error's id, its category and the request's id.
    cause: info ? message.slice(message.indexOf('): ') + '): '.length) : message,
    correlationId: info && requestId === tid ? null : requestId,
    traceId: tid,
    context: info?.metadata ?? {},
    resources: all(rpc.ResourceInfoSchema).map((each) => [
      `ErrorResource(${each.resourceType})`,
      each.resourceName,
    ]),
    errorCategory: Number(info?.metadata.category ?? -1),
    grpcCodeValue: code,
    retryInfo: all(rpc.RetryInfoSchema).length > 0 ? RETRY : null,
    definiteAnswer: null,
  };
}

const withStatus = (error: unknown): unknown =>
  error instanceof PlainRefusal
    ? atField(new StatusError('INVALID_ARGUMENT', error.message), fieldAtFault(error))
    : error;

export function errorReply(
  { dispatcher }: JsonApi,
  error: unknown,
  call: Call,
  context?: ErrorBody['context'],
): Reply {
  dispatcher.refused?.note(withStatus(error), call);
  if (error instanceof PlainRefusal) return textReply(error.message, error.status);
  const own = error instanceof JsonApiError ? error : undefined;
  const body = own
    ? ownBody(own, call.traceId)
    : ledgerBody(dispatcher.statusOf(error, call), call.traceId);
  const status = own?.httpStatus ?? HTTP_STATUS[STATUS_NAMES[body.grpcCodeValue]] ?? 500;
  return jsonReply(JSON.stringify({ ...body, context: { ...body.context, ...context } }), status);
}
