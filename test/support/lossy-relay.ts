import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A relay on loopback to a node, which can lose the answer to a request that it has passed on. */
export async function startLossyRelay(address: string) {
  const [host, port] = address.split(':');
  const sockets = new Set<Socket>();
  let plan: { marker: string; thenClose: boolean } | undefined;
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  const server = createServer((client) => {
    const node = connect(Number(port), host);
    let muted = false;
    client.on('data', (data) => {
      node.write(data);
      if (!plan || !data.includes(plan.marker)) return;
      const { thenClose } = plan;
      plan = undefined;
      muted = true;
      setTimeout(() => (thenClose ? stop() : client.destroy()), 700);
    });
    node.on('data', (data) => muted || client.write(data));
    for (const socket of [client, node]) sockets.add(socket.on('error', () => {}));
    client.on('close', () => node.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** The next request that holds the marker gets no answer. With `thenClose`, no later one does. */
    loseReplyTo: (marker: string, { thenClose = false } = {}) =>
      void (plan = { marker, thenClose }),
    stop,
  };
}
