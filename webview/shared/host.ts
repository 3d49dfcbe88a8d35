/// <reference types="vscode-webview" />
import { WorkbenchError, type ErrorDescription } from '../../src/core/base/errors';
import type { Task } from '../../src/core/base/task';
import type {
  CommonRequests,
  LedgerIdentity,
  ParamsOf,
  ResultOf,
  ToHost,
  ToPanel,
} from './protocol';
import { decode, encode } from './wire';
import type { CommandId, Commands } from './commands';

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

const editor = acquireVsCodeApi<{ format: number; state: string; ledger?: LedgerIdentity }>();
const pending = new Map<number, Pending>();
const listeners = new Set<(message: ToPanel) => void>();
// Random, so that a late answer to the page before a reload is not taken for ours.
let nextId = Math.floor(Math.random() * 2 ** 40);
/** The ledger that the page shows. Each request names it, and is not run on another. */
let ledger = editor.getState()?.ledger;
let life = new AbortController();
let startAfresh: ((sameNetwork: boolean) => void) | undefined;

/** For what tells one stream of events from another, even one of an earlier page. */
export const uniqueId = (): number => nextId++;

/** Aborts when the page makes way for one on another ledger. */
export const pageLife = (): AbortSignal => life.signal;

export function onAnotherLedger(handle: (sameNetwork: boolean) => void): void {
  startAfresh = handle;
}

function turnTo(next: LedgerIdentity): void {
  const last = ledger;
  ledger = next;
  if (!last || last.id === next.id) return;
  // They are never settled, so nothing that waits on the old ledger goes on to act on the new.
  for (const id of pending.keys()) post({ type: 'cancel', id });
  pending.clear();
  life.abort();
  life = new AbortController();
  startAfresh?.(last.network === next.network);
}

export const post = (message: ToHost): void => editor.postMessage(encode(message));

export function listen(listener: (message: ToPanel) => void, until?: AbortSignal): void {
  listeners.add(listener);
  until?.addEventListener('abort', () => listeners.delete(listener));
}

window.addEventListener('message', ({ data }: MessageEvent<unknown>) => {
  if (typeof data !== 'string') return;
  const message = decode<ToPanel>(data);
  if (message.type === 'context' && message.context.ledger) turnTo(message.context.ledger);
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
  const id = uniqueId();
  const cancel = (): void => {
    post({ type: 'cancel', id });
    pending.get(id)?.reject(signal?.reason);
  };
  signal?.addEventListener('abort', cancel);
  try {
    return await new Promise((resolve, reject) => {
      pending.set(id, { resolve, reject, progress });
      post({ type: 'request', id, name, params, ledger: ledger?.id });
    });
  } finally {
    pending.delete(id);
    signal?.removeEventListener('abort', cancel);
  }
}

export const requester = <Requests>(): Requester<Requests> => send as Requester<Requests>;

export const askHost = requester<CommonRequests>();

/** The editor reports a command's failure itself. */
export function runCommand<Id extends CommandId>(command: Id, ...args: Commands[Id]): void {
  askHost('runCommand', { command, args }).catch(() => {});
}

/** What the page saved before a reload. State of another format is dropped: it is only a view. */
export function savedState<State>(): Partial<State> {
  const saved = editor.getState();
  return saved?.format === STATE_FORMAT ? decode(saved.state) : {};
}

export function saveState(state: unknown): void {
  editor.setState({ format: STATE_FORMAT, state: encode(state), ledger });
}
