import { WorkbenchError } from '../../core/base/errors';
import { storageOf } from '../kinds/canton/nodes';
import { planPools, poolSettings, type NodePools, type PoolPlan } from '../kinds/canton/pools';
import { readEntries, type LogEntry } from '../logs/entries';
import type { NetworkManager } from './manager';
import type { NetworkSpec } from '../records/spec';

const DEFAULT_QUEUE_SIZE = 2000;

export interface Degradation {
  node: string;
  count: number;
  lastAt?: string;
  explanation: string;
  /** Most likely first. */
  cures: { setting: string; cantonKey: string; value: number; why: string }[];
}

export interface StorageReport extends Omit<Partial<PoolPlan>, 'nodes'> {
  network: string;
  storage: NetworkSpec['storage'];
  /** With Postgres. `logged` is what Canton said of its pools; `open` is what Postgres counts now. */
  nodes: (NodePools & { logged?: Record<string, number>; open?: number })[];
  degradations: Degradation[];
}

export function explainDegradation(spec: NetworkSpec, entry: LogEntry): Omit<Degradation, 'count'> {
  const { node = 'a node', time: lastAt, message } = entry;
  const figure = (name: string): number | undefined => {
    const digits = new RegExp(`${name} = (\\d{1,9})`).exec(message)?.[1];
    return digits === undefined ? undefined : Number(digits);
  };
  const { poolSize, ingestionParallelism, queueSize = DEFAULT_QUEUE_SIZE } = poolSettings(spec);
  const [threads, queued] = [figure('pool size'), figure('queued tasks')];
  const load = threads && queued ? `, ${queued} tasks waiting for ${threads} connections` : '';
  const explanation = `The database queue of ${node} was full${load}. Canton retries the task: nothing is lost, but it is slower.`;
  const path = `canton.${node.replace(/\d+$/, 's')}.${node}`;
  const pool = {
    setting: 'postgres.poolSize',
    cantonKey: `${path}.storage.parameters.max-connections`,
    value: poolSize * 2,
    why: 'for steady load: more connections empty the queue faster',
  };
  const queue = {
    setting: 'postgres.queueSize',
    cantonKey: `${path}.storage.config.queueSize`,
    value: Math.max(DEFAULT_QUEUE_SIZE, queueSize * 4),
    why: 'for bursts: a longer queue rides them out',
  };
  const ingestion = {
    setting: 'postgres.ingestionParallelism',
    cantonKey: `${path}.parameters.ledger-api-server.indexer.ingestion-parallelism`,
    value: Math.max(1, Math.floor(ingestionParallelism / 2)),
    why: 'when Postgres has no connections to spare: the indexer gives some up',
  };
  if (storageOf(spec) !== 'postgres') {
    const advice = ' Files give a node one connection; Postgres gives it a pool.';
    return {
      node,
      lastAt,
      explanation: explanation + advice,
      cures: [{ ...queue, setting: 'config' }],
    };
  }
  const cures = queueSize < DEFAULT_QUEUE_SIZE ? [queue, pool] : [pool, queue];
  return {
    node,
    lastAt,
    explanation,
    cures: node.startsWith('participant') ? [...cures, ingestion] : cures,
  };
}

export async function storageReport(manager: NetworkManager, name: string): Promise<StorageReport> {
  const network = await manager.get(name);
  const { spec, kind } = network;
  if (spec.kind !== 'docker' && spec.kind !== 'local') {
    throw new WorkbenchError(
      `${name} is of kind ${spec.kind}, whose databases are not managed here.`,
      {
        code: 'NOT_SUPPORTED',
        wayOut: 'The report is for the kinds docker and local.',
      },
    );
  }
  const logged = new Map<string, Record<string, number>>();
  const degradations = new Map<string, Degradation>();
  for await (const entry of readEntries(kind.logs?.(network, {}) ?? [])) {
    const { node = '', message } = entry;
    const size = /^Creating .{0,40}storage,? (num-[\w-]+): (\d+)/.exec(message);
    if (size) logged.set(node, { ...logged.get(node), [size[1]]: Number(size[2]) });
    if (!message.startsWith('DB_STORAGE_DEGRADATION')) continue;
    const count = (degradations.get(node)?.count ?? 0) + 1;
    degradations.set(node, { ...explainDegradation(spec, entry), count });
  }
  const storage = storageOf(spec);
  const report = { network: name, storage, nodes: [], degradations: [...degradations.values()] };
  if (storage !== 'postgres') return report;

  const { Postgres } = await import('../kinds/docker/postgres');
  const open = (await network.isRunning()) ? await (await Postgres.of(network)).connections() : {};
  const plan = planPools(spec);
  const nodes = plan.nodes.map((pools) => ({
    ...pools,
    logged: logged.get(pools.node),
    open: open[pools.node],
  }));
  return { ...report, ...plan, nodes };
}
