// An image as records: the network and each node, each followed by its rows in batches, then an end.
import type { Image, ParticipantImage, SynchronizerImage } from './image';
import type { KnownReassignment } from './model';
import {
  weightOf,
  type Contract,
  type TransactionNode,
  type TransactionUpdate,
  type Update,
} from './updates';

export type ImageRecord =
  | { kind: 'network'; node: Image['network']; tables: string[] }
  | { kind: 'participant'; node: ParticipantImage['node']; tables: string[] }
  | { kind: 'synchronizer'; node: SynchronizerImage['node']; tables: string[] }
  | { kind: 'rows'; table: string; rows: unknown[] }
  /** Those of the transaction in the last of the next rows, if it has many. */
  | { kind: 'nodes'; nodes: TransactionNode[] }
  | { kind: 'end' };

/** Rows and transaction nodes in one record. */
const BATCH = 250;

/** Many rows name one contract or update. It is stored where it first occurs, and later by number. */
interface Links {
  contract(contract: Contract): Contract;
  update<Kind extends Update>(update: Kind): Kind;
}

const withContract = <Row extends { contract: Contract }>(row: Row, links: Links): Row => ({
  ...row,
  contract: links.contract(row.contract),
});

function withContracts<Kind extends Update>(update: Kind, links: Links): Kind {
  if (update.kind === 'topology') return update;
  if (update.kind !== 'transaction') {
    return { ...update, contracts: update.contracts.map((each) => withContract(each, links)) };
  }
  const nodes = update.nodes.map((node) =>
    node.kind === 'create' ? withContract(node, links) : node,
  );
  return { ...update, nodes };
}

const withUpdate = <Row extends { update?: Update }>(row: Row, links: Links): Row =>
  row.update === undefined ? row : { ...row, update: links.update(row.update) };

/** The tables whose rows have links. Writing and reading visit them in the same order. */
const LINKED: Record<string, ((row: never, links: Links) => unknown) | undefined> = {
  backlog: withUpdate,
  entries: withUpdate,
  contracts: withContract,
  stays: withContract,
  reassignments: ([id, { unassigned, assigned }]: [string, KnownReassignment], links) => [
    id,
    {
      unassigned: unassigned && withUpdate(unassigned, links),
      assigned: assigned && withUpdate(assigned, links),
    },
  ],
};

const linked = (table: string, row: unknown, links: Links): unknown =>
  LINKED[table]?.(row as never, links) ?? row;

function numbering(): <Value>(value: Value, stored: () => Value) => Value {
  const numbers = new Map<unknown, number>();
  return <Value>(value: Value, stored: () => Value) => {
    const number = numbers.get(value);
    if (number !== undefined) return number as Value;
    numbers.set(value, numbers.size);
    return stored();
  };
}

function transactionInLast(rows: unknown[]): TransactionUpdate | undefined {
  const { update } = rows.at(-1) as { update?: Update };
  return update?.kind === 'transaction' ? update : undefined;
}

/** A large transaction ends its batch. Its row is a copy by now, which gives up its nodes. */
function* nodesTakenFrom(rows: unknown[]): Generator<ImageRecord> {
  const transaction = transactionInLast(rows);
  if (!transaction || transaction.nodes.length <= BATCH) return;
  const { nodes } = transaction;
  transaction.nodes = [];
  for (let at = 0; at < nodes.length; at += BATCH)
    yield { kind: 'nodes', nodes: nodes.slice(at, at + BATCH) };
}

export function* imageRecords(image: Image): Generator<ImageRecord> {
  const [contracts, updates] = [numbering(), numbering()];
  const links: Links = {
    contract: (contract) => contracts(contract, () => contract),
    update: (update) => updates(update, () => withContracts(update, links)),
  };
  const parts = [
    { kind: 'network', node: image.network, tables: image.tables },
    ...image.participants.map((each) => ({ kind: 'participant', ...each })),
    ...image.synchronizers.map((each) => ({ kind: 'synchronizer', ...each })),
  ];
  for (const { kind, node, tables } of parts) {
    yield { kind, node, tables: Object.keys(tables) } as ImageRecord;
    for (const [table, all] of Object.entries<unknown[]>({ ...tables })) {
      for (let at = 0; at < all.length;) {
        const rows: unknown[] = [];
        for (let weight = 0; weight < BATCH && at < all.length; at++) {
          rows.push(linked(table, all[at], links));
          weight += weightOf((all[at] as { update?: Update }).update);
        }
        yield* nodesTakenFrom(rows);
        yield { kind: 'rows', table, rows };
      }
    }
  }
  yield { kind: 'end' };
}

function remembering(): <Value>(stored: Value, read: () => Value) => Value {
  const seen: unknown[] = [];
  return <Value>(stored: Value, read: () => Value) =>
    seen[typeof stored === 'number' ? stored : seen.push(read()) - 1] as Value;
}

/** Gives a function that takes the records in order, and answers the last with the image. */
export function imageReader(skipped: string[] = []): (record: ImageRecord) => Image | undefined {
  const [contracts, updates] = [remembering(), remembering()];
  const links: Links = {
    contract: (contract) => contracts(contract, () => contract),
    update: (update) => updates(update, () => withContracts(update, links)),
  };
  let image: Image;
  let tables: Record<string, unknown[]>;
  let nodes: TransactionNode[] = [];
  return (record) => {
    if (record.kind === 'end') return image;
    if (record.kind === 'nodes') return void nodes.push(...record.nodes);
    if (record.kind === 'rows') {
      const { table, rows } = record;
      if (nodes.length > 0) [transactionInLast(rows)!.nodes, nodes] = [nodes, []];
      if (skipped.includes(table)) return undefined;
      for (const row of rows) tables[table].push(linked(table, row, links));
      return undefined;
    }
    tables = Object.fromEntries(record.tables.map((name) => [name, []]));
    if (record.kind === 'network') {
      image = {
        network: record.node,
        tables: tables as never,
        participants: [],
        synchronizers: [],
      };
    } else image[`${record.kind}s`].push({ node: record.node, tables } as never);
    return undefined;
  };
}

/** The tables that grow with every transaction. */
export const HISTORY_TABLES = [...Object.keys(LINKED), 'events', 'verdicts', 'executed', 'waiting'];
