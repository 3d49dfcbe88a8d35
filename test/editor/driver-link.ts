import { EventEmitter, once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';

/** The tests' end of the line to the extension in ./driver. */
export class DriverLink {
  private readonly replies = new EventEmitter().setMaxListeners(0);
  private socket?: Socket;
  private nextId = 0;
  private readonly server = createServer((socket) => {
    this.socket = socket.on('error', () => {});
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        const reply = JSON.parse(line);
        this.replies.emit(String(reply.id), reply);
      });
  });

  constructor(readonly path: string) {
    this.server.listen(path).unref();
  }

  /** Resolves when the next extension host has started. */
  async nextConnection() {
    await once(this.server, 'connection', { signal: AbortSignal.timeout(240_000) });
  }

  async call(command: string, args: unknown[]) {
    const id = this.nextId++;
    this.socket?.write(`${JSON.stringify({ id, command, args })}\n`);
    const [{ result, error }] = await once(this.replies, String(id));
    if (error) throw new Error(`${command}: ${error}`);
    return result;
  }

  close() {
    this.socket?.destroy();
    this.server.close();
  }
}
