// What every transport shares: the routes of one API, its guard, and the calls in progress.
import type { DescMethod } from '@bufbuild/protobuf';
import type { Status } from '#proto/rpc-status';
import { isRefusal, StatusError, statusOf } from '../base/errors';
import { log } from '../base/log';
import type { RefusedRequests } from '../node/refused-requests';
import { Call, randomId, type Service } from './service';

/** Throws to refuse a call. A stream of requests is judged before any is read. */
export interface Guard {
  (method: DescMethod, request: unknown, call: Call): Promise<void>;
  /** Throws if the call has a good token of a user who may not call at all. */
  admit?(call: Call): Promise<void>;
}

export interface Route {
  method: DescMethod;
  handle(request: unknown, call: Call): unknown;
}

/** What a transport knows of a call before it reads the request. */
export interface CallHeaders {
  authorization?: string;
  traceparent?: string | string[];
}

const GONE = new StatusError('CANCELLED', 'The client has left.');

/** A method's name on the wire, such as `/grpc.health.v1.Health/Check`. */
export const pathOf = ({ parent, name }: DescMethod): string => `/${parent.typeName}/${name}`;

export class Dispatcher {
  readonly services: Service[] = [];
  private readonly routes = new Map<string, Route>();
  private readonly calls = new Set<Call>();

  constructor(
    readonly node: string,
    services: Service[],
    private readonly guard?: Guard,
    readonly refused?: RefusedRequests,
  ) {
    for (const service of services) this.add(service);
  }

  add(service: Service): void {
    this.services.push(service);
    for (const method of service.description.methods) {
      const handle = service.handlers[method.localName] as Route['handle'] | undefined;
      if (handle) this.routes.set(pathOf(method), { method, handle });
    }
  }

  route(path: string): Route {
    const route = this.routes.get(path);
    if (route) return route;
    throw new StatusError(
      'UNIMPLEMENTED',
      `The embedded ledger, a simulator, does not serve ${path.slice(1, 200)} on this port. ` +
        'For all of Canton, use a network of kind docker or local.',
    );
  }

  /** The transport must `end` the call once its client has the answer or has left. */
  begin({ authorization, traceparent }: CallHeaders): Call {
    const traceId = traceparent && /^00-([0-9a-f]{32})-/.exec(String(traceparent))?.[1];
    const call = new Call(traceId || randomId(), authorization);
    this.calls.add(call);
    return call;
  }

  end(call: Call): void {
    this.calls.delete(call);
    call.abort(GONE);
  }

  /** For a transport that judges a call's user before it reads the request. */
  async admit(call: Call): Promise<void> {
    await this.guard?.admit?.(call);
  }

  /** Gives the response, or an iterable of them if the method streams. */
  async invoke({ method, handle }: Route, request: unknown, call: Call): Promise<unknown> {
    if (call.attempt) call.attempt.request = request;
    if (this.guard) await this.guard(method, request, call);
    return handle(request, call);
  }

  /** What the client is told of an error. A fault of our own goes to the log. */
  statusOf(error: unknown, { traceId, correlationId }: Call): Status {
    if (!isRefusal(error)) {
      log('ERROR', this.node, (error instanceof Error && error.stack) || String(error), traceId);
    }
    return statusOf(error, { node: this.node, traceId, correlationId });
  }

  abortCalls(reason: unknown): void {
    for (const call of this.calls) call.abort(reason);
  }
}
