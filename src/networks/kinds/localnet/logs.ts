// Every container's log as one, in the order of time, each entry marked with where it came from.
import { EventEmitter, on } from 'node:events';
import { containerLines } from '../docker/containers';
import type { LogRequest } from '../common/kind';
import { readEntries } from '../../logs/entries';
import type { Service } from './project';

/** Docker stamps each 16 KiB of a long line again. */
const STAMPS = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{9}Z /g;
const STAMP_LENGTH = 30;

interface Stamped {
  at: string;
  line: string;
}

async function* stampedLines(
  { name, container }: Service,
  request: LogRequest,
  query: { since?: string; tail?: number },
): AsyncGenerator<Stamped> {
  let at = '';
  async function* bare(): AsyncGenerator<string> {
    for await (const line of containerLines(container, request, { ...query, timestamps: true })) {
      at = line.slice(0, STAMP_LENGTH);
      yield line.replace(STAMPS, '');
    }
  }
  for await (const { time, level, node, logger, traceId, message } of readEntries(bare())) {
    const where = { node: node ?? name, logger_name: logger, 'trace-id': traceId };
    yield { at, line: JSON.stringify({ '@timestamp': time ?? at, level, ...where, message }) };
  }
}

/** Holds one line of each container at a time. `seen` gets the last stamp of each. */
export async function* pastLines(
  services: Service[],
  { signal, tail }: { signal?: AbortSignal; tail?: number },
  seen: string[] = [],
): AsyncGenerator<string> {
  const sources = services.map((service) =>
    stampedLines(service, { signal }, tail ? { tail } : {}),
  );
  const next = async (index: number): Promise<Stamped | undefined> =>
    (await sources[index].next()).value as Stamped | undefined;
  try {
    const heads = await Promise.all(sources.map((_, index) => next(index)));
    for (;;) {
      const [first] = heads
        .filter((head) => head !== undefined)
        .sort((a, b) => (a.at < b.at ? -1 : 1));
      if (!first) return;
      const index = heads.indexOf(first);
      seen[index] = first.at;
      yield first.line;
      heads[index] = await next(index);
    }
  } finally {
    await Promise.all(sources.map((source) => source.return(undefined)));
  }
}

async function* newLines(
  services: Service[],
  seen: string[],
  signal?: AbortSignal,
): AsyncGenerator<string> {
  const done = new AbortController();
  const request = {
    follow: true,
    signal: signal ? AbortSignal.any([signal, done.signal]) : done.signal,
  };
  const feed = new EventEmitter();
  const lines = on(feed, 'line') as AsyncIterable<[string?]>;
  const follow = async (service: Service, index: number): Promise<void> => {
    const last = seen[index] ?? '';
    const query = last ? { since: `${Math.floor(Date.parse(last) / 1000)}` } : {};
    for await (const { at, line } of stampedLines(service, request, query)) {
      if (at > last) feed.emit('line', line);
    }
  };
  // A container that is removed ends its own log only.
  void Promise.allSettled(services.map(follow)).then(() => feed.emit('line'));
  try {
    for await (const [line] of lines) {
      if (line === undefined) return;
      yield line;
    }
  } finally {
    done.abort();
  }
}

export async function* serviceLines(
  services: Service[],
  request: LogRequest,
): AsyncGenerator<string> {
  const seen: string[] = [];
  yield* pastLines(services, request, seen);
  if (request.follow) yield* newLines(services, seen, request.signal);
}
