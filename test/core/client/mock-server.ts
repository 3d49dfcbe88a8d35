import { create, fromBinary, toBinary, type DescMethod } from '@bufbuild/protobuf';
import * as grpc from '@grpc/grpc-js';

export interface MockCall {
  token?: string;
  cancelled: Promise<unknown>;
}

/** Yields the responses; a thrown `{ code, details }` becomes the call's status. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Handler = (request: any, call: MockCall) => Iterable<object> | AsyncIterable<object>;

export type MockMethods = [DescMethod, Handler][];

/** Serves only the given methods, on loopback. */
export async function startMockServer(methods: MockMethods) {
  const server = new grpc.Server();
  for (const [method, handler] of methods) {
    const serve = async (call: grpc.ServerWritableStream<object, object>) => {
      const [token] = call.metadata.get('authorization') as string[];
      const cancelled = new Promise((resolve) => call.once('cancelled', resolve));
      try {
        for await (const response of handler(call.request, { token, cancelled })) {
          await new Promise((resolve) => call.write(response, resolve));
        }
        call.end();
      } catch (error) {
        call.emit('error', error);
      }
    };
    server.register(
      `/${method.parent.typeName}/${method.name}`,
      serve,
      (response: object) => Buffer.from(toBinary(method.output, create(method.output, response))),
      (bytes: Buffer) => fromBinary(method.input, bytes),
      'serverStream',
    );
  }
  const port = await new Promise((resolve, reject) =>
    server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (error, bound) =>
      error ? reject(error) : resolve(bound),
    ),
  );
  return { address: `127.0.0.1:${port}`, stop: () => server.forceShutdown() };
}
