import { create, fromBinary, toBinary, type DescMethod } from '@bufbuild/protobuf';
import * as grpc from '@grpc/grpc-js';

export type Answers = [DescMethod, (metadata: grpc.Metadata) => object][];

/** A gRPC server on loopback with canned answers. A thrown `{ code }` becomes the status. */
export function serve(
  port: number,
  answers: Answers,
  credentials = grpc.ServerCredentials.createInsecure(),
) {
  const server = new grpc.Server();
  for (const [method, answer] of answers) {
    const handle: grpc.handleUnaryCall<unknown, object> = (call, respond) => {
      try {
        respond(null, answer(call.metadata));
      } catch (error) {
        respond(error as grpc.ServiceError);
      }
    };
    server.register(
      `/${method.parent.typeName}/${method.name}`,
      handle,
      (response: object) => Buffer.from(toBinary(method.output, create(method.output, response))),
      (bytes: Buffer) => fromBinary(method.input, bytes),
      'unary',
    );
  }
  return new Promise<{ port: number; close: () => void }>((resolve, reject) =>
    server.bindAsync(`127.0.0.1:${port}`, credentials, (error, bound) =>
      error ? reject(error) : resolve({ port: bound, close: () => server.forceShutdown() }),
    ),
  );
}
