// Answers a request to a validator or to Scan, behind the same guard and limits as the JSON API.
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { UserManagementService } from '#proto/ledger-admin';
import { describeError, messageOf, WorkbenchError } from '../../core/base/errors';
import { parseExactJson } from '../../core/canton/json';
import { isRpcError } from '../../core/canton/rpc-error';
import {
  checkSource,
  corsHeaders,
  preflightHeaders,
} from '../../embedded/transports/http/browsers';
import { HTTP_STATUS } from '../../embedded/transports/http/error-reply';
import { PlainRefusal } from '../../embedded/transports/http/operations/replies';
import { bytesOf } from '../../embedded/transports/http/requests';
import type { Deployment, Validator } from '../ledger/deployment';
import { findUser } from '../setup/users';
import { Refusal, refuse, type Route } from './route';

export interface Api {
  routes: Route[];
  /** The name of the validator's participant. */
  participant: string;
  allowedOrigins: string[];
  /** Gives the token's user, or throws why it is not accepted. */
  userOf(token: string): Promise<string>;
  /** Splice, once the chores that are due are done. */
  settled(): Promise<Deployment>;
  warn(message: string): void;
}

function findRoute({ routes }: Api, verb: string, path: string): { route: Route; inPath: string } {
  const given = path.replace(/\/$/, '').split('/');
  for (const route of routes) {
    const wanted = route.path.split('/');
    if (route.verb !== verb || wanted.length !== given.length) continue;
    if (!wanted.every((part, at) => part === '{}' || part === given[at])) continue;
    try {
      return { route, inPath: decodeURIComponent(given[wanted.lastIndexOf('{}')] ?? '') };
    } catch {
      refuse(400, 'The path has a broken percent escape.');
    }
  }
  return refuse(
    501,
    `The embedded Splice services, a simulator, do not serve ${verb} ${path.slice(0, 300)} on this port. ` +
      'For all of Splice, use a network of kind localnet.',
  );
}

async function authenticate(api: Api, { headers }: IncomingMessage): Promise<string> {
  const token = /^Bearer (.+)$/i.exec(headers.authorization ?? '')?.[1];
  if (!token) refuse(401, 'This needs a token. Send it as "Authorization: Bearer TOKEN".');
  return api.userOf(token).catch((error: unknown) => refuse(401, messageOf(error)));
}

/** An administrator of the participant, or a user whose own party is the validator's. */
async function requireOperator({ ledger, party, role }: Validator, userId: string): Promise<void> {
  const user = await findUser(ledger, userId);
  if (user && !user.isDeactivated) {
    const users = ledger.participant.ledger.service(UserManagementService);
    const entitles = (await users.listUserRights({ userId })).rights.some(
      ({ kind }) =>
        kind.case === 'participantAdmin' ||
        (kind.case === 'canActAs' && kind.value.party === party && user.primaryParty === party),
    );
    if (entitles) return;
  }
  refuse(403, `${userId} does not operate this validator. Use a token for ${role.operator}.`);
}

async function jsonOf(request: IncomingMessage): Promise<unknown> {
  const text = (await bytesOf(request)).toString().trim();
  try {
    return text ? parseExactJson(text, 'It') : {};
  } catch (error) {
    return refuse(400, `The body is not JSON: ${messageOf(error)}`);
  }
}

async function resultOf(api: Api, request: IncomingMessage): Promise<object | void> {
  const [path, ...search] = request.url!.split('?');
  const { route, inPath } = findRoute(
    api,
    request.method === 'HEAD' ? 'GET' : request.method!,
    path,
  );
  const userId = route.access === 'public' ? '' : await authenticate(api, request);
  const body = await jsonOf(request);
  const splice = await api.settled();
  const validator = splice.validators.find(({ role }) => role.participant === api.participant)!;
  if (route.access === 'operator') await requireOperator(validator, userId);
  const query = new URLSearchParams(search.join('?'));
  const settled = async (): Promise<void> => void (await api.settled());
  return route.answer({ splice, validator, inPath, query, body, userId, settled });
}

function refusalFor(api: Api, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof PlainRefusal) return new Refusal(error.status, error.message);
  if (isRpcError(error))
    return new Refusal(HTTP_STATUS[error.status] ?? 500, error.rejection.nodeMessage);
  const { message, wayOut = '' } = describeError(error);
  const isInput = error instanceof WorkbenchError && error.kind === 'input';
  if (!isInput) api.warn((error instanceof Error && error.stack) || message);
  return new Refusal(isInput ? 400 : 500, `${message} ${wayOut}`.trim());
}

export async function answer(
  api: Api,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { headers } = request;
  let cors: OutgoingHttpHeaders | undefined;
  const send = (status: number, json: object | void): void => {
    const text = json ? JSON.stringify(json) : '';
    const type = json && { 'content-type': 'application/json' };
    response.writeHead(status, { ...cors, ...type, 'content-length': Buffer.byteLength(text) });
    response.end(text);
  };
  try {
    checkSource(headers, api.allowedOrigins);
    cors = corsHeaders(headers);
    if (request.method === 'OPTIONS' && cors)
      response.writeHead(204, { ...cors, ...preflightHeaders(headers) }).end();
    else send(200, await resultOf(api, request));
  } catch (error) {
    const { status, body } = refusalFor(api, error);
    send(status, body);
  }
}
