import { WorkbenchError } from '../../core/base/errors';
import type { LogRequest } from '../kinds/common/kind';
import type { ManagedNetwork } from './managed-network';
import { matches, readEntries, type LogEntry, type LogFilter } from '../logs/entries';

export function requireLogs({ kind, endpoints, spec }: ManagedNetwork): void {
  if (kind.logs) return;
  const reason = endpoints?.lacks?.logs ?? `The logs of ${spec.name} are not kept here.`;
  throw new WorkbenchError(reason, { code: 'NOT_SUPPORTED' });
}

function linesOf(network: ManagedNetwork, request: LogRequest): AsyncIterable<string> {
  requireLogs(network);
  return network.kind.logs!(network, request);
}

export interface RecentEntries {
  entries: LogEntry[];
  /** How many matched, those left out included. */
  total: number;
}

/** The last `limit` entries that match. Memory is bounded by the limit, not by the log. */
export async function recentEntries(
  network: ManagedNetwork,
  filter: LogFilter,
  limit: number,
  signal?: AbortSignal,
): Promise<RecentEntries> {
  let entries: LogEntry[] = [];
  let total = 0;
  for await (const entry of readEntries(linesOf(network, { signal }))) {
    if (!matches(entry, filter)) continue;
    total++;
    if (entries.push(entry) > 2 * limit) entries = entries.slice(-limit);
  }
  return { entries: entries.slice(-limit), total };
}

/** The last `limit` entries that match, then each new one, until the signal aborts. */
export async function* followEntries(
  network: ManagedNetwork,
  filter: LogFilter,
  limit: number,
  signal: AbortSignal,
): AsyncGenerator<LogEntry> {
  let older = (await recentEntries(network, filter, 1, signal)).total - limit;
  for await (const entry of readEntries(linesOf(network, { follow: true, signal }))) {
    if (matches(entry, filter) && older-- <= 0) yield entry;
  }
}
