/// <reference types="vscode-webview" />
import { WorkbenchError, type ErrorDescription } from '../../src/core/errors';
import type { Task } from '../../src/core/task';
import type { CommonRequests, ParamsOf, ResultOf, ToHost, ToPanel } from './protocol';
import { decode, encode } from './wire';

const STATE_FORMAT = 1;

/** A request that failed in the extension, with all that was said of it there. */
export class HostError extends WorkbenchError {
  constructor(private readonly description: ErrorDescription) {
    super(description.message, description);
  }

  override describe(): ErrorDescription {
    return this.description;
  }
}

interface Pending {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  progress?: Task['progress'];
}

const editor = acquireVsCodeApi<{ format: number; state: string }>();
const pending = new Map<number, Pending>();
const listeners = new Set<(message: ToPanel) => void>();
// Random, so that a late answer to the page before a reload is not taken for ours.
let nextId = Math.floor(Math.random() * 2 ** 40);

export const post = (message: ToHost): void => editor.postMessage(encode(message));

/** Returns the function that ends the listening. */
export function listen(listener: (message: ToPanel) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

window.addEventListener('message', ({ data }: MessageEvent<unknown>) => {
  if (typeof data !== 'string') return;
  const message = decode<ToPanel>(data);
  if (!('id' in message)) return listeners.forEach((listener) => listener(message));
  const request = pending.get(message.id);
  if (message.type === 'progress') request?.progress?.(message.message, message.fraction);
  else if (message.type === 'result') request?.resolve(message.result);
  else request?.reject(new HostError(message.error));
});

export type Requester<Requests> = <Name extends keyof Requests & string>(
  name: Name,
  ...rest: undefined extends ParamsOf<Requests[Name]>
    ? [params?: ParamsOf<Requests[Name]>, task?: Task]
    : [params: ParamsOf<Requests[Name]>, task?: Task]
) => Promise<ResultOf<Requests[Name]>>;

async function send(name: string, params?: unknown, task: Task = {}): Promise<unknown> {
  const { signal, progress } = task;
  signal?.throwIfAborted();
  const id = nextId++;
  const cancel = (): void => {
    post({ type: 'cancel', id });
    pending.get(id)?.reject(signal?.reason);
  };
  signal?.addEventListener('abort', cancel);
  try {
    return await new Promise((resolve, reject) => {
      pending.set(id, { resolve, reject, progress });
      post({ type: 'request', id, name, params });
    });
  } finally {
    pending.delete(id);
    signal?.removeEventListener('abort', cancel);
  }
}

export const requester = <Requests>(): Requester<Requests> => send as Requester<Requests>;

export const askHost = requester<CommonRequests>();

/** The editor reports a command's failure itself. */
export function runCommand(command: `canton.${string}`, ...args: unknown[]): void {
  void askHost('runCommand', { command, args });
}

/** What the page saved before a reload. State of another format is dropped: it is only a view. */
export function savedState<State>(): Partial<State> {
  const saved = editor.getState();
  return saved?.format === STATE_FORMAT ? decode(saved.state) : {};
}

export function saveState(state: unknown): void {
  editor.setState({ format: STATE_FORMAT, state: encode(state) });
}
