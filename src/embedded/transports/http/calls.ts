// One call, however it came: from a JSON body to the Ledger API, and from its responses to JSON.
import { create, type Message } from '@bufbuild/protobuf';
import type { IncomingHttpHeaders } from 'node:http';
import {
  MalformedJson,
  parseExactJson,
  readMessage,
  writeMessage,
  type PendingValue,
} from '../../../core/canton/json';
import { messageOf } from '../../../core/errors';
import { pathOf, type CallHeaders } from '../../api/dispatcher';
import type { Call } from '../../api/service';
import type { JsonApi } from './json-api';
import { bodyOf, refusedArgument, resultOf, type Operation } from './operations/operation';
import { PlainRefusal } from './replies';
import { settleValues, valueWriter } from './values';

const TOKEN_PROTOCOL = 'jwt.token.';

/** A web page cannot set a websocket's headers, so it offers its token as a subprotocol. */
export function callHeaders(headers: IncomingHttpHeaders): CallHeaders {
  const offered = headers['sec-websocket-protocol']?.split(',').map((each) => each.trim());
  const token =
    /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1] ??
    offered?.find((each) => each.startsWith(TOKEN_PROTOCOL))?.slice(TOKEN_PROTOCOL.length);
  return { authorization: token && `Bearer ${token}`, traceparent: headers.traceparent };
}

export interface Body {
  message: Message;
  values: PendingValue[];
}

const invalidBody = (error: unknown): PlainRefusal =>
  new PlainRefusal(400, `Invalid value for: body (${messageOf(error)})`);

export function readBody(operation: Operation, text: string): Body {
  let json: unknown;
  try {
    json = parseExactJson(text, 'It');
  } catch (error) {
    throw invalidBody(error);
  }
  try {
    return readMessage(bodyOf(operation), json);
  } catch (error) {
    if (!(error instanceof MalformedJson)) throw error;
    throw error.inBytes ? refusedArgument(error.message) : invalidBody(error);
  }
}

export function requestOf(
  { node }: JsonApi,
  operation: Operation,
  { message, values }: Body,
): Message {
  if (operation.submitter) settleValues(node, operation.submitter(message), values);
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

export function resultText({ node }: JsonApi, operation: Operation, response: unknown): string {
  const result = operation.resultOf?.(wholeResponse(operation, response)) ?? (response as Message);
  return writeMessage(resultOf(operation), result, valueWriter(node));
}
