// Answers a plain HTTP request.
import { create } from '@bufbuild/protobuf';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { inTurns, Turn } from '../../../core/base/turns';
import { MAX_REQUEST_BYTES } from '../../api/limits';
import type { Call } from '../../api/service';
import type { Attempt } from '../../node/refused-requests';
import { checkSource, corsHeaders, preflightHeaders } from './browsers';
import {
  callHeaders,
  invoke,
  readingBody,
  requestOf,
  wholeResponse,
  writingResult,
  type Body,
} from './calls';
import type { JsonApi } from './json-api';
import { listText } from './lists';
import { bodyOf, hasJsonBody, isStream, type Operation } from './operations/operation';
import { addParameters } from './parameters';
import { errorReply } from './error-reply';
import { jsonReply, PlainRefusal, textReply, type Reply } from './operations/replies';
import { findRoute, splitUrl } from './routes';

/** What is sent past the limit is read and dropped, so that the client gets to see the refusal. */
export function bytesOf(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] | undefined = [];
    let size = 0;
    const refuse = (): void => {
      chunks = undefined;
      reject(
        new PlainRefusal(413, `The body is larger than the limit of ${MAX_REQUEST_BYTES} bytes.`),
      );
    };
    if (Number(request.headers['content-length']) > MAX_REQUEST_BYTES) refuse();
    request.on('data', (chunk: Buffer) => {
      if (chunks && (size += chunk.length) > MAX_REQUEST_BYTES) refuse();
      chunks?.push(chunk);
    });
    request.on(
      'end',
      () => chunks && resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)),
    );
    request.on('error', () => reject(new PlainRefusal(400, 'The body was cut short.')));
  });
}

async function bodyFor(
  operation: Operation,
  request: IncomingMessage,
  attempt: Attempt,
  turn: Turn,
): Promise<Body> {
  if (hasJsonBody(operation)) {
    const text = (await bytesOf(request)).toString();
    attempt.request = text;
    return inTurns(readingBody(operation, text), turn);
  }
  const { upload } = operation;
  const fields = upload ? { [upload]: new Uint8Array(await bytesOf(request)) } : {};
  return { message: create(bodyOf(operation), fields), values: [] };
}

async function unrouted(request: IncomingMessage, verb: string, path: string): Promise<Reply> {
  const wanted = /^\/docs\/(openapi|asyncapi)\/?$/.exec(path)?.[1] as 'openapi' | 'asyncapi';
  if (wanted && verb === 'GET') {
    return textReply(JSON.stringify((await import('./descriptions'))[wanted](), null, 2));
  }
  const lacksUpgrade = verb === 'GET' && findRoute(path, isStream);
  if (!lacksUpgrade && (wanted || findRoute(path, () => true)))
    return textReply('Method Not Allowed', 405);
  const wayOut = lacksUpgrade
    ? 'Open a websocket, or send a POST.'
    : 'See /docs/openapi for what there is.';
  const { host = 'localhost' } = request.headers;
  const errors = [`There is no ${verb} http://${host}${path}. ${wayOut}`];
  return jsonReply(JSON.stringify({ errors, status: 404, ledgerApiError: null }), 404);
}

async function replyTo(api: JsonApi, incoming: IncomingMessage, call: Call): Promise<Reply> {
  const verb = incoming.method === 'HEAD' ? 'GET' : incoming.method!;
  if (verb === 'OPTIONS' && incoming.headers.origin) {
    return { status: 204, headers: preflightHeaders(incoming.headers) };
  }
  const { path, query } = splitUrl(incoming.url);
  const match = findRoute(path, (each) => each.verb === verb);
  if (!match) return unrouted(incoming, verb, path);
  const { operation } = match;
  const attempt = (call.attempt = { method: operation.method, route: `${verb} ${operation.path}` });
  const { accept } = incoming.headers;
  if (accept && !operation.raw && !/\*\/\*|application\/(json|\*)/i.test(accept))
    return { status: 406 };
  try {
    if (call.authorization) await api.dispatcher.admit(call);
  } catch (error) {
    return errorReply(api, error, call, { ledger_api_error: 'invalid token' });
  }
  const turn = new Turn(call);
  const body = await bodyFor(operation, incoming, attempt, turn);
  addParameters(match, query, body.message);
  const request = await requestOf(api, operation, body, turn);
  if (isStream(operation)) return jsonReply(await listText(api, operation, request, query, call));
  const response = await invoke(api, operation, request, call);
  return (
    operation.raw?.replyOf(wholeResponse(operation, response)) ??
    jsonReply(await inTurns(writingResult(api, operation, response), new Turn(call)))
  );
}

export async function answer(
  api: JsonApi,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  if (response.destroyed) return;
  const call = api.dispatcher.begin(callHeaders(request.headers));
  response.on('close', () => api.dispatcher.end(call));
  let cors: OutgoingHttpHeaders | undefined;
  let reply: Reply;
  try {
    checkSource(request.headers, api.allowedOrigins);
    cors = corsHeaders(request.headers);
    reply = await replyTo(api, request, call);
  } catch (error) {
    reply = errorReply(api, error, call);
  }
  const { status, headers, body } = reply;
  const length = body !== undefined && { 'content-length': Buffer.byteLength(body) };
  response.writeHead(status, { ...headers, ...cors, ...length }).end(body);
}
