import type { DescService, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import type { GenService, GenServiceMethods } from '@bufbuild/protobuf/codegenv2';
import { randomUUID } from 'node:crypto';
import type { Attempt } from '../node/refused-requests';

/** 32 random hex digits. */
export const randomId = (): string => randomUUID().replaceAll('-', '');

/** One call in progress. */
export class Call {
  /** The user that the token stands for, where tokens are checked. */
  userId?: string;
  /** The id of the submission that it makes, which its errors then carry. */
  correlationId?: string;
  attempt?: Attempt;
  private controller?: AbortController;
  private ending?: { reason: unknown };

  constructor(
    readonly traceId: string,
    /** The `authorization` header. */
    readonly authorization?: string,
  ) {}

  /** Made on first use: most calls end before anything waits. */
  get signal(): AbortSignal {
    if (!this.controller) {
      this.controller = new AbortController();
      if (this.ending) this.controller.abort(this.ending.reason);
    }
    return this.controller.signal;
  }

  /** Ends whatever the call waits for. The client, if it still listens, gets `reason`. */
  abort(reason: unknown): void {
    this.ending ??= { reason };
    this.controller?.abort(reason);
  }
}

type Many<T> = Iterable<T> | AsyncIterable<T>;

type Handler<Kind, In, Out> = Kind extends 'unary'
  ? (request: In, call: Call) => Out | Promise<Out>
  : Kind extends 'server_streaming'
    ? (request: In, call: Call) => Many<Out>
    : Kind extends 'client_streaming'
      ? (requests: AsyncIterable<In>, call: Call) => Promise<Out>
      : (requests: AsyncIterable<In>, call: Call) => Many<Out>;

export type Handlers<Methods extends GenServiceMethods> = {
  [Name in keyof Methods]?: Handler<
    Methods[Name]['methodKind'],
    MessageShape<Methods[Name]['input']>,
    MessageInitShape<Methods[Name]['output']>
  >;
};

export interface Service {
  description: DescService;
  handlers: Record<string, ((request: never, call: Call) => unknown) | undefined>;
}

/** Methods without a handler answer UNIMPLEMENTED. */
export const implement = <Methods extends GenServiceMethods>(
  description: GenService<Methods>,
  handlers: Handlers<Methods>,
): Service => ({ description, handlers });
