// How many Postgres connections Canton's nodes may open.
import { WorkbenchError } from '../../../core/base/errors';
import type { NetworkSpec } from '../../records/spec';
import { nodeNames, nodesOf } from './nodes';

const DEFAULT_POOL_SIZE = 8;
const DEFAULT_INGESTION_PARALLELISM = 4;
/** Beside its ingestion: four preparing stages, two writers of the ledger end, and its lock. */
const INDEXER_EXTRA = 7;
/** Superuser slots, migrations and the user's own psql. */
export const RESERVE = 10;

export interface PoolSettings {
  poolSize: number;
  ingestionParallelism: number;
  queueSize?: number;
}

export interface NodePools {
  node: string;
  /** `num-combined` in Canton's log. */
  canton: number;
  /** `num-ledger-api` in Canton's log. */
  ledgerApi?: number;
  /** Canton's `num-indexer` is the ingestion parallelism alone. */
  indexer?: number;
  total: number;
}

export interface PoolPlan {
  nodes: NodePools[];
  total: number;
  maxConnections: number;
  fits: boolean;
}

export function poolSettings({ postgres }: NetworkSpec): PoolSettings {
  return {
    poolSize: postgres?.poolSize ?? DEFAULT_POOL_SIZE,
    ingestionParallelism: postgres?.ingestionParallelism ?? DEFAULT_INGESTION_PARALLELISM,
    queueSize: postgres?.queueSize,
  };
}

/**
 * For nodes without replication, which is how networks started here run. A participant does not
 * split max-connections with its Ledger API: it takes all of it, and half as many again.
 */
export function planPools(spec: NetworkSpec): PoolPlan {
  const { poolSize, ingestionParallelism } = poolSettings(spec);
  const half = Math.max(1, Math.floor(poolSize / 2));
  const indexer = ingestionParallelism + INDEXER_EXTRA;
  const { participants } = nodesOf(spec);
  const nodes = nodeNames(spec).map((node) =>
    participants.includes(node)
      ? { node, canton: poolSize, ledgerApi: half, indexer, total: poolSize + half + indexer }
      : { node, canton: poolSize, total: poolSize },
  );
  const total = nodes.reduce((sum, node) => sum + node.total, 0);
  const maxConnections = spec.postgres?.maxConnections ?? Math.max(100, total + RESERVE);
  return { nodes, total, maxConnections, fits: total + RESERVE <= maxConnections };
}

export function requirePoolsFit(spec: NetworkSpec): PoolPlan {
  const plan = planPools(spec);
  if (plan.fits) return plan;
  throw new WorkbenchError(
    `The nodes may open ${plan.total} connections, and ${RESERVE} are kept in reserve, but Postgres's max_connections is ${plan.maxConnections}.`,
    {
      code: 'TOO_MANY_CONNECTIONS',
      wayOut: `Raise postgres.maxConnections to ${plan.total + RESERVE}, or lower postgres.poolSize or postgres.ingestionParallelism.`,
    },
  );
}
