import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, WorkbenchError } from '../../core/base/errors';
import type { Issuer } from './issuer';

export function jwksOf({ policy: { key } }: Issuer): object {
  if ('jwks' in key) return key.jwks;
  throw new WorkbenchError('HS256 signs with a shared secret, which has no JWKS.', {
    wayOut: 'Start the network with RS256, ES256 or ES512.',
  });
}

/** Serves the issuer's public keys on loopback, for an app or a node that checks its tokens. */
export async function serveJwks(issuer: Issuer, port = 0): Promise<{ url: string; close(): void }> {
  const body = JSON.stringify(jwksOf(issuer));
  const path = '/.well-known/jwks.json';
  const server = createServer(({ url }, response) => {
    if (url !== path) response.writeHead(404).end();
    else response.writeHead(200, { 'content-type': 'application/json' }).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new WorkbenchError(`Port ${port} cannot be used: ${messageOf(error)}`, {
      wayOut: 'Choose another.',
    });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
    close: () => server.close().closeAllConnections(),
  };
}
