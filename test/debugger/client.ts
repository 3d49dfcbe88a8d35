// A debugger's user: it speaks the protocol, and describes each stop in one line.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Network } from '../../src/core/client';
import { WorkbenchError } from '../../src/core/base/errors';
import { CantonDebugSession } from '../../src/debugger/session';
import { installedFile } from '../../src/core/base/installation';

type Message = ReturnType<typeof JSON.parse>;

export class Client {
  readonly events: Message[] = [];
  private seq = 0;
  private readonly waiting = new Set<(message: Message) => void>();

  constructor(private readonly send: (message: Message) => void) {}

  /** In this process. With no network, it is offline. */
  static on(network?: Network, host = {}) {
    const session = new CantonDebugSession({
      ...host,
      openNetwork: async () => network ?? Promise.reject(new WorkbenchError('No network runs.')),
    });
    const client = new Client((message) => session.handleMessage(message));
    session.onDidSendMessage((message) => client.receive(message));
    return client;
  }

  /** The built command line, on a state folder. */
  static spawn(home: string) {
    const env = { ...process.env, CANTON_WORKBENCH_HOME: home };
    const child = spawn(process.execPath, [installedFile('dist/cli.js'), 'debug-adapter'], {
      cwd: home,
      env,
    });
    const client = new Client((message) => {
      const json = JSON.stringify(message);
      child.stdin.write(`Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`);
    });
    let pending = Buffer.alloc(0);
    child.stdout.on('data', (chunk) => {
      pending = Buffer.concat([pending, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString()));) {
        const end = header[0].length + Number(header[1]);
        if (pending.length < end) return;
        client.receive(JSON.parse(pending.toString('utf8', header[0].length, end)));
        pending = pending.subarray(end);
      }
    });
    return { client, exited: once(child, 'exit') };
  }

  private receive(message: Message) {
    if (message.type === 'event') this.events.push(message);
    for (const listener of this.waiting) listener(message);
  }

  private next(test: (message: Message) => boolean) {
    return new Promise<Message>((resolve) => {
      const listener = (message: Message) => {
        if (!test(message)) return;
        this.waiting.delete(listener);
        resolve(message);
      };
      this.waiting.add(listener);
    });
  }

  async request(command: string, args: object = {}) {
    const seq = ++this.seq;
    const answered = this.next((message) => message.request_seq === seq);
    this.send({ type: 'request', seq, command, arguments: args });
    const response = await answered;
    if (!response.success) throw new Error(response.message);
    return response.body;
  }

  initialize() {
    return this.request('initialize', { adapterID: 'canton', pathFormat: 'path' });
  }

  async launch(configuration: object) {
    await this.initialize();
    await this.request('launch', configuration);
    return this;
  }

  async breakAt(path: string, ...breakpoints: (number | object)[]) {
    const asked = breakpoints.map((line) => (typeof line === 'number' ? { line } : line));
    return (await this.request('setBreakpoints', { source: { path }, breakpoints: asked }))
      .breakpoints;
  }

  /** Gives `reason: frame:line < caller:line`, or `end`. */
  async go(command = 'configurationDone', args: object = {}) {
    const rested = this.next(({ event }) => event === 'stopped' || event === 'terminated');
    await this.request(command, { threadId: 1, ...args });
    const { event, body } = await rested;
    if (event === 'terminated') return 'end';
    const frames = await this.frames();
    return `${body.reason}: ${frames.map(({ name, line }) => `${name}:${line}`).join(' < ')}`;
  }

  async transcript(...commands: string[]) {
    const lines: string[] = [];
    for (const command of commands) lines.push(`${command} → ${await this.go(command)}`);
    return lines;
  }

  async frames(levels = 20) {
    return (await this.request('stackTrace', { threadId: 1, levels })).stackFrames;
  }

  /** By scope, then by name. */
  async variables(frame = 0) {
    const { scopes } = await this.request('scopes', { frameId: (await this.frames())[frame].id });
    const result: Record<string, Record<string, string>> = {};
    for (const { name, variablesReference } of scopes) {
      const { variables } = await this.request('variables', { variablesReference });
      result[name] = Object.fromEntries(variables.map((each) => [each.name, each.value]));
    }
    return result;
  }

  async evaluate(expression: string, context = 'watch') {
    const frameId = (await this.frames())[0].id;
    return (await this.request('evaluate', { expression, frameId, context })).result;
  }

  latest(event: string) {
    return this.events.findLast((message) => message.event === event)?.body;
  }

  get console() {
    return this.events
      .filter(({ event }) => event === 'output')
      .map(({ body }) => body.output.trimEnd());
  }
}
