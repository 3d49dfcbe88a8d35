import {
  create,
  fromBinary,
  toBinary,
  type DescMessage,
  type DescMethod,
  type DescService,
  type MessageInitShape,
  type MessageShape,
} from '@bufbuild/protobuf';
import type { GenService, GenServiceMethods } from '@bufbuild/protobuf/codegenv2';
import * as grpc from '@grpc/grpc-js';
import { once, setMaxListeners } from 'node:events';
import { asBuffer } from '../base/bytes';
import { isCancellation } from '../base/errors';
import { READ_OPTIONS } from '../canton/read-options';
import { changesSomething, StoppedWaiting } from '../canton/lost-reply';
import { otherUserIn } from './other-user';
import { RpcError, type OtherUser } from '../canton/rpc-error';

const DEFAULT_TIMEOUT_MS = 120_000;
const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;

export interface TokenSource {
  /** A token that is valid now. */
  token(): Promise<string>;
  /** One that lives as long as the node allows, for an app that cannot renew it. */
  lasting?(): Promise<string>;
  /** Called when a node refuses the token; true when another is worth a try. */
  renew?(): boolean;
}

export interface TlsSettings {
  /** PEM. Without it, the system's authorities are trusted. */
  ca?: Uint8Array;
  clientCertificate?: Uint8Array;
  clientKey?: Uint8Array;
  serverName?: string;
}

export interface Credentials {
  tls?: TlsSettings;
  tokens?: TokenSource;
  /** The ledger user that the tokens stand for. */
  userId?: string;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** Two minutes unless given; a stream of responses has no deadline unless given. */
  timeoutMs?: number;
}

type Many<T> = Iterable<T> | AsyncIterable<T>;

type Call<Kind, In, Out> = Kind extends 'unary'
  ? (request: In, options?: CallOptions) => Promise<Out>
  : Kind extends 'server_streaming'
    ? (request: In, options?: CallOptions) => AsyncGenerator<Out>
    : Kind extends 'client_streaming'
      ? (requests: Many<In>, options?: CallOptions) => Promise<Out>
      : (requests: Many<In>, options?: CallOptions) => AsyncGenerator<Out>;

export type ServiceClient<Methods extends GenServiceMethods> = {
  [Name in keyof Methods]: Call<
    Methods[Name]['methodKind'],
    MessageInitShape<Methods[Name]['input']>,
    MessageShape<Methods[Name]['output']>
  >;
};

type Init = MessageInitShape<DescMessage>;

/** Notes whether a call that changes something got as far as a connection. */
class Departure {
  left = false;
  readonly credentials?: grpc.CallCredentials;

  constructor(method: DescMethod) {
    if (!changesSomething(method)) return;
    // grpc-js asks for a call's credentials once it has a ready connection, and only then.
    this.credentials = grpc.credentials.createFromMetadataGenerator((_call, give) => {
      this.left = true;
      give(null, new grpc.Metadata());
    });
  }
}

/** A gRPC connection to one API of one node. Its calls fail with `RpcError`. */
export class Channel {
  private client?: grpc.Client;
  private readonly services = new Map<DescService, unknown>();

  constructor(
    readonly address: string,
    readonly credentials: Credentials = {},
  ) {}

  /** `channel.service(StateService).getLedgerEnd({})` */
  service<Methods extends GenServiceMethods>(service: GenService<Methods>): ServiceClient<Methods> {
    if (!this.services.has(service)) {
      const calls = service.methods.map((method) => [method.localName, this.bind(method)]);
      this.services.set(service, Object.fromEntries(calls));
    }
    return this.services.get(service) as ServiceClient<Methods>;
  }

  close(): void {
    this.client?.close();
    this.client = undefined;
  }

  private bind(method: DescMethod): unknown {
    switch (method.methodKind) {
      case 'unary':
        return (request: Init, options: CallOptions = {}) =>
          this.unary(method, request, options).catch((error: unknown) => {
            if (!this.renewsTokenAfter(error)) throw error;
            return this.unary(method, request, options);
          });
      case 'server_streaming':
        return (request: Init, options: CallOptions = {}) =>
          this.stream(method, [request], options);
      case 'bidi_streaming':
        return (requests: Many<Init>, options: CallOptions = {}) =>
          this.stream(method, requests, options);
      case 'client_streaming':
        return async (requests: Many<Init>, options: CallOptions = {}) => {
          let last: unknown;
          const timed = { timeoutMs: DEFAULT_TIMEOUT_MS, ...options };
          for await (const response of this.stream(method, requests, timed)) last = response;
          return last;
        };
    }
  }

  renewsTokenAfter(error: unknown): boolean {
    const refused = error instanceof RpcError && error.status === 'UNAUTHENTICATED';
    return refused && (this.credentials.tokens?.renew?.() ?? false);
  }

  private async unary(method: DescMethod, request: Init, options: CallOptions): Promise<unknown> {
    const { signal, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    const bytes = encode(method, request);
    const metadata = await this.metadata();
    signal?.throwIfAborted();
    const departure = new Departure(method);
    const response = await new Promise<Buffer>((resolve, reject) => {
      const cancel = (): void => call.cancel();
      const call = this.connection().makeUnaryRequest(
        pathOf(method),
        same,
        same,
        bytes,
        metadata,
        { deadline: Date.now() + timeoutMs, credentials: departure.credentials },
        (error, value) => {
          signal?.removeEventListener('abort', cancel);
          if (!error) return resolve(value as Buffer);
          const otherUser = otherUserIn(method, request, metadata.get('authorization')[0]);
          reject(this.failure(error, method, departure, signal, otherUser));
        },
      );
      onAbort(signal, cancel);
    });
    return decode(method, response);
  }

  private async *stream(
    method: DescMethod,
    requests: Many<Init>,
    { signal, timeoutMs }: CallOptions,
  ): AsyncGenerator<unknown> {
    const metadata = await this.metadata();
    signal?.throwIfAborted();
    const departure = new Departure(method);
    const call = this.connection().makeBidiStreamRequest(pathOf(method), same, same, metadata, {
      deadline: timeoutMs === undefined ? Infinity : Date.now() + timeoutMs,
      credentials: departure.credentials,
    });
    const cancel = (): void => call.cancel();
    onAbort(signal, cancel);
    // Cancelling raises an error event, also after the reader has left.
    call.on('error', () => {});
    let sendFailure: unknown;
    send(call, method, requests).catch((error: unknown) => {
      sendFailure = error;
      cancel();
    });
    try {
      for await (const bytes of call as AsyncIterable<Buffer>) yield decode(method, bytes);
    } catch (error) {
      throw sendFailure ?? this.failure(error, method, departure, signal);
    } finally {
      signal?.removeEventListener('abort', cancel);
      cancel();
    }
  }

  private failure(
    error: unknown,
    method: DescMethod,
    { left }: Departure,
    signal?: AbortSignal,
    otherUser?: OtherUser,
  ): unknown {
    if (signal?.aborted) {
      return left && isCancellation(signal.reason)
        ? StoppedWaiting.for(method.name)
        : signal.reason;
    }
    if (!(error instanceof Error && 'details' in error)) return error;
    const { code, details, metadata } = error as grpc.ServiceError;
    const [status] = metadata.get('grpc-status-details-bin') as Buffer[];
    const site = { address: this.address, method: method.name, otherUser };
    const change = left ? { answered: metadata.get('content-type').length > 0 } : undefined;
    return RpcError.fromCall(code, details, status, site, change);
  }

  private async metadata(): Promise<grpc.Metadata> {
    const metadata = new grpc.Metadata();
    const token = await this.credentials.tokens?.token();
    // grpc-js would quote a token with a stray character in its error.
    if (token) metadata.set('authorization', `Bearer ${token.replace(/[^!-~]/g, '')}`);
    return metadata;
  }

  private connection(): grpc.Client {
    const { tls } = this.credentials;
    return (this.client ??= new grpc.Client(
      this.address,
      tls
        ? grpc.credentials.createSsl(
            tls.ca && asBuffer(tls.ca),
            tls.clientKey && asBuffer(tls.clientKey),
            tls.clientCertificate && asBuffer(tls.clientCertificate),
          )
        : grpc.credentials.createInsecure(),
      {
        'grpc.max_receive_message_length': MAX_MESSAGE_BYTES,
        'grpc.initial_reconnect_backoff_ms': 100,
        'grpc.max_reconnect_backoff_ms': 2000,
        // A shared connection would hand a fresh client the back-off of an older one.
        'grpc.use_local_subchannel_pool': 1,
        'grpc.enable_channelz': 0,
        'grpc.enable_retries': 0,
        // A proxy set for the internet cannot reach this machine's loopback.
        'grpc.enable_http_proxy': /^(127\.|localhost:|\[::1\])/.test(this.address) ? 0 : 1,
        ...(tls?.serverName && {
          'grpc.ssl_target_name_override': tls.serverName,
          'grpc.default_authority': tls.serverName,
        }),
      },
    ));
  }
}

function onAbort(signal: AbortSignal | undefined, cancel: () => void): void {
  if (!signal) return;
  // A workflow may run many calls at once under one signal; each removes its listener.
  setMaxListeners(0, signal);
  signal.addEventListener('abort', cancel);
}

const same = (bytes: Buffer): Buffer => bytes;

const pathOf = (method: DescMethod): string => `/${method.parent.typeName}/${method.name}`;

const encode = ({ input }: DescMethod, request: Init): Buffer =>
  asBuffer(toBinary(input, create(input, request)));

const decode = ({ output }: DescMethod, bytes: Buffer): unknown =>
  fromBinary(output, new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), READ_OPTIONS);

async function send(
  call: grpc.ClientDuplexStream<Buffer, Buffer>,
  method: DescMethod,
  requests: Many<Init>,
): Promise<void> {
  for await (const request of requests) {
    if (call.write(encode(method, request))) continue;
    // A call that fails while we wait reports its error to the reader.
    const drained = await once(call, 'drain').catch(() => undefined);
    if (!drained) return;
  }
  call.end();
}
