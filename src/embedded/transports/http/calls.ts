// One call, however it came: from a JSON body to the Ledger API, and from its responses to JSON.
import { create, type Message } from '@bufbuild/protobuf';
import type { IncomingHttpHeaders } from 'node:http';
import {
  MalformedJson,
  parseExactJson,
  readingMessage,
  writeMessage,
  writingMessage,
  type PendingValue,
} from '../../../core/canton/json';
import { messageOf } from '../../../core/base/errors';
import { atField } from '../../../core/base/field-at-fault';
import { inTurns, type Turn, type Work } from '../../../core/base/turns';
import { pathOf, type CallHeaders } from '../../api/dispatcher';
import type { Call } from '../../api/service';
import { weightOf } from '../../base/weight';
import type { JsonApi } from './json-api';
import { bodyOf, refusedArgument, resultOf, type Operation } from './operations/operation';
import { PlainRefusal } from './operations/replies';
import { settleValues, valueWriter } from './values';

/** A response of this weight is written in a few milliseconds. */
const AT_ONCE = 5000;

/** A web page cannot set a websocket's headers, so it offers its token. Canton sees only a first offer. */
export function callHeaders(headers: IncomingHttpHeaders): CallHeaders {
  const token =
    /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ??
    /^jwt\.token\.([^,]+)/.exec(headers['sec-websocket-protocol'] ?? '')?.[1];
  return { authorization: token && `Bearer ${token}`, traceparent: headers.traceparent };
}

export interface Body {
  message: Message;
  values: PendingValue[];
}

const invalidBody = (error: unknown): PlainRefusal =>
  new PlainRefusal(400, `Invalid value for: body (${messageOf(error)})`);

export function* readingBody(operation: Operation, text: string): Work<Body> {
  let json: unknown;
  try {
    json = parseExactJson(text, 'It');
  } catch (error) {
    throw invalidBody(error);
  }
  yield;
  try {
    return yield* readingMessage(bodyOf(operation), json);
  } catch (error) {
    if (!(error instanceof MalformedJson)) throw error;
    const refusal = error.inBytes ? refusedArgument(error.message) : invalidBody(error);
    throw atField(refusal, error.faults[0].path);
  }
}

export async function requestOf(
  { node }: JsonApi,
  operation: Operation,
  { message, values }: Body,
  turn: Turn,
): Promise<Message> {
  const submitter = operation.submitter?.(message);
  if (turn.isOver) await turn.next();
  if (submitter) await inTurns(settleValues(node, submitter, values), turn);
  return operation.request ? create(operation.method.input, operation.request(message)) : message;
}

export const invoke = (
  { dispatcher }: JsonApi,
  { method }: Operation,
  request: Message,
  call: Call,
): Promise<unknown> => dispatcher.invoke(dispatcher.route(pathOf(method)), request, call);

/** A handler may leave out the fields that are zero. */
export const wholeResponse = ({ method }: Operation, response: unknown): Message =>
  create(method.output, response as Message);

export function* writingResult(
  { node }: JsonApi,
  operation: Operation,
  response: unknown,
): Work<string> {
  const result = operation.resultOf?.(wholeResponse(operation, response)) ?? (response as Message);
  const [schema, values] = [resultOf(operation), valueWriter(node)];
  if (weightOf(result, AT_ONCE) < AT_ONCE) return writeMessage(schema, result, values);
  return yield* writingMessage(schema, result, values);
}
