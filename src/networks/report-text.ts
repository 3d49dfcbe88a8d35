// Reports as plain text, for the terminal and for the editor alike.
import { plural } from '../core/base/words';
import { table } from '../core/base/table';
import { RESERVE } from './kinds/canton/pools';
import type { Finding } from './doctor/finding';
import type { StorageReport } from './manager/storage-report';

const MARKS = { ok: 'ok', warning: 'warning', problem: 'PROBLEM' };

/** Lines of at most about 64 characters, broken between words. */
const wrapped = (text: string): string[] => text.match(/\S.{0,63}(?=\s|$)|\S+/g) ?? [];

export function findingsText(findings: Finding[]): string {
  const rows = findings.flatMap(({ verdict, check, message, fix }) =>
    [...wrapped(message.split('\n')[0]), ...wrapped(fix ? `Fix: ${fix}` : '')].map((line, at) =>
      at === 0 ? [MARKS[verdict], check, line] : ['', '', line],
    ),
  );
  return table(rows);
}

function poolsText({ nodes, total = 0, maxConnections, fits, storage }: StorageReport): string {
  if (storage === 'memory') return 'The data is in memory: there are no connection pools.';
  if (storage === 'file') return 'The data is in files (H2): each node has one connection.';
  const cell = (count?: number): string => String(count ?? '-');
  const rows = nodes.map(({ node, canton, ledgerApi, indexer, total, open }) => [
    node,
    ...[canton, ledgerApi, indexer, total, open].map(cell),
  ]);
  return [
    table([['Node', 'Canton', 'Ledger API', 'Indexer', 'At most', 'Open now'], ...rows]),
    '',
    `${total} connections and ${RESERVE} in reserve ${fits ? 'fit' : 'DO NOT fit'} max_connections = ${maxConnections}.`,
  ].join('\n');
}

export function storageText(report: StorageReport): string {
  const degradations = report.degradations.map(({ count, explanation, cures }) =>
    [
      `DB_STORAGE_DEGRADATION, ${plural(count, 'time')}. ${explanation}`,
      ...cures.map(({ setting, cantonKey, value, why }) =>
        setting === 'config'
          ? `  Add to config, ${why}:\n    ${cantonKey} = ${value}`
          : `  Set ${setting} to ${value}, ${why}\n    (${cantonKey})`,
      ),
    ].join('\n'),
  );
  const none = 'The log has no DB_STORAGE_DEGRADATION warning.';
  return [poolsText(report), ...(degradations.length > 0 ? degradations : [none])].join('\n\n');
}
