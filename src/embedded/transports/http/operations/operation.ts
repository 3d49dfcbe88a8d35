// An operation of the JSON API is a method of the Ledger API, with a path and maybe other bodies.
import type { DescMessage, DescMethod, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import type { Commands } from '#proto/ledger';
import { invalidArgument } from '../../../base/errors';
import { JsonApiError, type Reply } from './replies';

/** The part of a request that says which versions of packages its commands mean. */
export type Submitter = Pick<Commands, 'actAs' | 'synchronizerId' | 'packageIdSelectionPreference'>;

type Verb = 'GET' | 'POST' | 'PATCH' | 'DELETE';
type Request<Method extends DescMethod> = MessageShape<Method['input']>;

/** What most operations leave out. */
interface Details<Method extends DescMethod, Body extends DescMessage, Result extends DescMessage> {
  /** The parameters in the path and the query, each with the field of the request that it sets. */
  parameters?: Record<string, keyof MessageShape<Body> & string>;
  requiredInQuery?: string[];
  /** The field of the body that the path names again. */
  repeatedInPath?(body: MessageShape<Body>): string | undefined;
  /** What the body and the parameters fill, if not the method's request. */
  body?: Body;
  /** The body is the bytes of this field. */
  upload?: keyof MessageShape<Body> & string;
  /** A GET has no body unless this is set. */
  getWithBody?: boolean;
  /** Given if the body holds Daml values. */
  submitter?(body: MessageShape<Body>): Submitter;
  request?(body: MessageShape<Body>): MessageInitShape<Method['input']>;
  /** The answer's form, if not that of the method's response. */
  result?: Result;
  resultOf?(response: MessageShape<Method['output']>): MessageInitShape<Result>;
  /** An answer that is not JSON. */
  raw?: { type: string; replyOf(response: MessageShape<Method['output']>): Reply };
  /** Of a stream that is asked for as a list: it would not end by itself. */
  isEndless?(request: Request<Method>): boolean;
  deprecated?: boolean;
}

export interface Operation extends Details<DescMethod, DescMessage, DescMessage> {
  verb: Verb;
  /** Such as `/v2/users/{user-id}`. */
  path: string;
  summary: string;
  method: DescMethod;
}

export function operation<
  Method extends DescMethod,
  Body extends DescMessage = Method['input'],
  Result extends DescMessage = Method['output'],
>(
  route: `${Verb} /${string}`,
  summary: string,
  method: Method,
  details: Details<Method, Body, Result> = {},
): Operation {
  const [verb, path] = route.split(' ');
  return { ...(details as object), verb: verb as Verb, path, summary, method };
}

/** A stream is served as a list to a POST, and on a websocket at the same path. */
export const isStream = ({ method }: Operation): boolean =>
  method.methodKind === 'server_streaming';

export const hasJsonBody = ({ verb, upload, getWithBody }: Operation): boolean =>
  getWithBody ?? (!upload && (verb === 'POST' || verb === 'PATCH'));

export const bodyOf = ({ body, method }: Operation): DescMessage => body ?? method.input;
export const resultOf = ({ result, method }: Operation): DescMessage => result ?? method.output;

export const refusedArgument = (reason: string): JsonApiError =>
  new JsonApiError(invalidArgument(reason));
