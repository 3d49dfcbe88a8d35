// The latest submissions that were refused before they became commands. They are not stored.
import { create, type DescMethod } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import { RefusedRequestSchema, type RefusedRequest } from '#proto/workbench';
import { fieldAtFault } from '../../core/base/field-at-fault';
import { withoutSecrets } from '../../core/base/secrets';
import { toTimestamp } from '../../core/base/time';
import { cut, statusOf } from '../base/errors';

const KEPT = 100;
const MAX_MESSAGE = 1000;
const MAX_NAME = 255;
const MAX_PARTIES = 10;
/** A longer body is not parsed a second time just for its ids. */
const MAX_REREAD = 64 * 1024;

/** What a client asked for, as far as it has been read. */
export interface Attempt {
  method: DescMethod;
  /** In the JSON API, such as `POST /v2/users`. */
  route?: string;
  /** A message, or the text of a JSON body. */
  request?: unknown;
}

interface RefusedCall {
  traceId: string;
  attempt?: Attempt;
  authorization?: string;
  correlationId?: string;
  userId?: string;
}

const submits = ({ name }: DescMethod): boolean =>
  /^(Submit|PrepareSubmission|ExecuteSubmission)/.test(name);

/** As a client sent them, so of any type. */
interface Ids {
  commandId?: unknown;
  userId?: unknown;
  actAs?: unknown;
  commands?: Ids;
  reassignmentCommands?: Ids;
}

function parsed(body: string): unknown {
  try {
    return body.length <= MAX_REREAD ? JSON.parse(body) : undefined;
  } catch {
    return undefined;
  }
}

/** A message and its JSON name these alike. */
function idsOf(request: unknown): Ids {
  const outer = ((typeof request === 'string' ? parsed(request) : request) ?? {}) as Ids;
  const inner = outer.reassignmentCommands ?? outer.commands;
  return inner && !Array.isArray(inner) ? inner : outer;
}

export class RefusedRequests {
  private kept: RefusedRequest[] = [];

  constructor(private readonly now: () => bigint) {}

  /** Oldest first. */
  get all(): RefusedRequest[] {
    return this.kept;
  }

  /** A call with a submission id became a command, which the command tracker has. */
  note(
    error: unknown,
    { attempt, authorization, correlationId, traceId, userId }: RefusedCall,
  ): void {
    if (!attempt || correlationId || !submits(attempt.method)) return;
    const token = authorization?.replace(/^Bearer /, '');
    const safe = (text: unknown, limit = MAX_NAME): string => {
      if (typeof text !== 'string') return '';
      const start = cut(text, limit + (token?.length ?? 0));
      const hidden = withoutSecrets(token ? start.replaceAll(token, '[hidden]') : start);
      // A copy, since a slice would keep the whole request alive.
      return Buffer.from(cut(hidden, limit).replace(/\p{Cc}/gu, ' ')).toString();
    };
    const ids = idsOf(attempt.request);
    const { code, message } = statusOf(error, { node: '', traceId });
    const { parent, name } = attempt.method;
    const refused = create(RefusedRequestSchema, {
      id: randomUUID(),
      time: toTimestamp(this.now()),
      call: attempt.route ?? `${parent.name}/${name}`,
      status: { code, message: safe(message, MAX_MESSAGE) },
      field: safe(fieldAtFault(error)),
      traceId,
      commandId: safe(ids.commandId),
      userId: safe(ids.userId || userId),
      actAs: (Array.isArray(ids.actAs) ? ids.actAs : [])
        .slice(0, MAX_PARTIES)
        .flatMap((party) => safe(party) || []),
    });
    if (this.kept.push(refused) > KEPT) this.kept.shift();
  }

  clear(): void {
    this.kept = [];
  }
}
