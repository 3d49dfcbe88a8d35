import * as z from 'zod/mini';
import { clipped } from '../../core/base/words';
import { literalOf } from '../../core/canton/json';
import type { Deployment, Validator } from '../ledger/deployment';

/** Goes to the client as `{"error": message}`, unless it has a body of its own. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly body: object = { error: message },
  ) {
    super(message);
  }
}

export function refuse(status: number, message: string): never {
  throw new Refusal(status, clipped(message, 1000));
}

export interface Request {
  splice: Deployment;
  /** The one whose port was called. */
  validator: Validator;
  /** What stands for the last parameter of the path. */
  inPath: string;
  query: URLSearchParams;
  body: unknown;
  /** The token's user. It is empty on a public route. */
  userId: string;
  /** Waits for the chores that the request itself has caused. */
  settled(): Promise<void>;
}

export interface Route {
  verb: 'GET' | 'POST' | 'DELETE';
  /** As in Splice's OpenAPI files, with `{}` for a parameter. */
  path: string;
  /** `user` takes any valid token. */
  access: 'public' | 'user' | 'operator';
  /** Gives the JSON of the answer, or nothing for an empty one. */
  answer(request: Request): Promise<object | void> | object | void;
}

type Declared = `${Route['verb']} /${string}`;

/** From a table whose keys read like `GET /v0/dso`. */
export const routes = (
  access: Route['access'],
  table: Record<Declared, Route['answer']>,
): Route[] =>
  Object.entries(table).map(([declared, answer]) => {
    const [verb, path] = declared.split(' ');
    return { verb: verb as Route['verb'], path, access, answer };
  });

export const under = (prefix: string, list: Route[], access?: Route['access']): Route[] =>
  list.map((route) => ({ ...route, path: prefix + route.path, access: access ?? route.access }));

/** Fields that the schema does not name are ignored, as in Splice. */
export function bodyOf<Body>({ body }: Request, schema: z.ZodMiniType<Body>): Body {
  const { data, error } = schema.safeParse(body);
  if (!error) return data;
  const [issue] = error.issues;
  const place = issue.path.length > 0 ? `The field ${issue.path.join('.')}` : 'The body';
  return refuse(
    400,
    `${place} must be ${'expected' in issue ? `a JSON ${issue.expected}` : issue.message}.`,
  );
}

export const party = z
  .string()
  .check(z.regex(/^[\w :-]{1,185}::[\w-]{1,68}$/, "a party's whole id, such as alice::1220…"));

/** Any number that fits Daml's Int, digit for digit. */
export const int64 = z.pipe(
  z
    .unknown()
    .check(z.refine((json) => /^-?\d{1,18}$/.test(literalOf(json) ?? ''), 'a whole number')),
  z.transform((json) => BigInt(literalOf(json)!)),
);
