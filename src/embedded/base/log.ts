export type Level = 'INFO' | 'WARN' | 'ERROR';

/** One line of JSON with the fields of Canton's log, so that the same viewer reads both. */
export function log(level: Level, node: string, message: string, traceId?: string): void {
  const line = {
    '@timestamp': new Date().toISOString(),
    level,
    node,
    message,
    'trace-id': traceId,
  };
  process.stdout.write(`${JSON.stringify(line)}\n`);
}
