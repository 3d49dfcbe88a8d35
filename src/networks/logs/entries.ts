// Canton logs JSON or text, by its launcher; the JVM and Postgres write lines of their own.
export const LEVELS = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR'] as const;
export type Level = (typeof LEVELS)[number];

export interface LogEntry {
  time?: string;
  level: Level;
  /** `participant1`, `sequencer2`…; absent on lines of the whole process. */
  node?: string;
  logger?: string;
  traceId?: string;
  message: string;
}

export interface LogFilter {
  node?: string;
  /** This level and those above it. */
  level?: Level;
  /** A trace id, or its first digits as an error quotes them. */
  traceId?: string;
  text?: string;
}

const TEXT_LINE =
  /^(\d{4}-\d\d-\d\d[ T][\d:.,]{8,15}Z?) (?:\[[^\]]{0,200}\] )?(TRACE|DEBUG|INFO|WARN|ERROR) {1,2}(\S{1,500}) (?:tid:([0-9a-f]{1,32}) )?- /;
const NODE_IN_LOGGER = /[:/](?:participant|sequencer|mediator)=([\w-]+)/;
const FAILURE_WORDS = /^(Error|Exception)\b|\b(FATAL|PANIC):|OutOfMemoryError|^# +fatal error/;

const stringOf = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined;

function levelOf(word: unknown): Level {
  const name = stringOf(word)?.toUpperCase() ?? '';
  return LEVELS.find((level) => name.startsWith(level)) ?? 'INFO';
}

function fromJson(line: string): LogEntry | undefined {
  let fields: Record<string, unknown>;
  try {
    fields = JSON.parse(line) as Record<string, unknown>;
  } catch {
    return undefined;
  }
  const message = stringOf(fields.message);
  if (message === undefined) return undefined;
  const logger = stringOf(fields.logger_name);
  const stack = stringOf(fields.stack_trace);
  return {
    time: stringOf(fields['@timestamp']),
    level: levelOf(fields.level ?? fields.severity),
    node: stringOf(fields.node) ?? NODE_IN_LOGGER.exec(logger ?? '')?.[1],
    logger: logger?.split(':')[0],
    traceId: stringOf(fields['trace-id']),
    message: stack ? `${message}\n${stack.trimEnd()}` : message,
  };
}

function fromText(line: string): LogEntry | undefined {
  const match = TEXT_LINE.exec(line);
  if (!match) return undefined;
  const [head, time, level, logger, traceId] = match;
  return {
    time: time.replace(' ', 'T').replace(',', '.'),
    level: levelOf(level),
    node: NODE_IN_LOGGER.exec(logger)?.[1],
    logger: logger.split(':')[0],
    traceId,
    message: line.slice(head.length),
  };
}

/** Any line gives an entry. One that continues a text entry, as a stack does, takes its fields. */
export async function* readEntries(
  lines: AsyncIterable<string> | Iterable<string>,
): AsyncGenerator<LogEntry> {
  let continued: LogEntry | undefined;
  for await (const line of lines) {
    if (!line.trim()) continue;
    const json = line.startsWith('{') ? fromJson(line) : undefined;
    const text = json ? undefined : fromText(line);
    if (json || text) continued = text;
    const plain = { level: FAILURE_WORDS.test(line) ? ('ERROR' as const) : ('INFO' as const) };
    yield json ?? text ?? { ...(continued ?? plain), message: line };
  }
}

export function matches(entry: LogEntry, { node, level, traceId, text }: LogFilter): boolean {
  if (node && entry.node !== node) return false;
  if (level && LEVELS.indexOf(entry.level) < LEVELS.indexOf(level)) return false;
  if (traceId && !entry.traceId?.startsWith(traceId) && !entry.message.includes(traceId)) {
    return false;
  }
  return !text || entry.message.toLowerCase().includes(text.toLowerCase());
}

/** `12:00:01.250 WARN  participant1 The message [tid 0a1b…]`, with further lines indented. */
export function formatEntry({ time, level, node, traceId, message }: LogEntry): string {
  const clock = /T(\d\d:\d\d:\d\d(\.\d{1,3})?)/.exec(time ?? '')?.[1] ?? '';
  const [first, ...rest] = message.split('\n');
  const head = `${clock.padEnd(12)} ${level.padEnd(5)} ${(node ?? '').padEnd(12)} ${first}`;
  return [traceId ? `${head} [tid ${traceId}]` : head, ...rest].join('\n    ');
}
