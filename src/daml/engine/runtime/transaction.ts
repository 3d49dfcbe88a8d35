// What a run yields. Values are as the Ledger API's verbose form has them: with ids and labels,
// and without the `None`s that end a record. Lists of parties are sorted and hold no party twice.
import type { Value } from '#proto/value';
import type { Ref } from '../../lf/ast';

export interface ContractKey {
  readonly value: Value;
  /** Empty when the source does not say, as in a created event. */
  readonly maintainers: readonly string[];
  /** Canton's hash of the package name, template name and value, in hex: the key's identity. */
  readonly hash: string;
}

/** What every node about a contract says of it. */
export interface ContractFacts {
  readonly contractId: string;
  /** In an exercise or fetch, the version that the code used. */
  readonly templateId: Ref;
  readonly packageName: string;
  readonly signatories: readonly string[];
  /** Signatories and observers. */
  readonly stakeholders: readonly string[];
  readonly key?: ContractKey;
}

export interface Contract extends ContractFacts {
  /** A record. When read by the engine it needs no ids or labels. */
  readonly argument: Value;
}

export interface CreateNode extends Contract {
  readonly kind: 'create';
}

export interface ExerciseNode extends ContractFacts {
  readonly kind: 'exercise';
  readonly interfaceId?: Ref;
  readonly choice: string;
  readonly argument: Value;
  readonly consuming: boolean;
  readonly actingParties: readonly string[];
  readonly choiceObservers: readonly string[];
  readonly byKey: boolean;
  /** Absent while the choice runs, and when an exception ended it. */
  result?: Value;
  children: TransactionNode[];
}

export interface FetchNode extends ContractFacts {
  readonly kind: 'fetch';
  readonly interfaceId?: Ref;
  readonly actingParties: readonly string[];
  readonly byKey: boolean;
}

export interface QueryByKeyNode {
  readonly kind: 'queryByKey';
  readonly templateId: Ref;
  readonly packageName: string;
  readonly key: ContractKey;
  readonly result: readonly string[];
  /** Fewer contracts were found than were asked for. */
  readonly exhaustive: boolean;
}

export interface RollbackNode {
  readonly kind: 'rollback';
  children: TransactionNode[];
}

export type ActionNode = CreateNode | ExerciseNode | FetchNode | QueryByKeyNode;
export type TransactionNode = ActionNode | RollbackNode;

export interface Transaction {
  readonly roots: readonly TransactionNode[];
  /** The contracts that it read from the ledger or from disclosure, in the order of first use. */
  readonly inputs: readonly Contract[];
  /** The ledger times, both included, at which the code would have done the same. */
  readonly timeBounds: { readonly min?: bigint; readonly max?: bigint };
}

export interface Visit {
  readonly node: TransactionNode;
  /** Its place in execution order, from 0. */
  readonly nodeId: number;
  readonly parent?: Visit;
  /** It lies under a rollback, so it has no effect. */
  readonly rolledBack: boolean;
  /** Its own id when it has no children. */
  lastDescendantId: number;
}

/** Every node in execution order. */
export function visitNodes(roots: readonly TransactionNode[]): Visit[] {
  const visits: Visit[] = [];
  const open: { nodes: readonly TransactionNode[]; at: number; parent?: Visit }[] = [
    { nodes: roots, at: 0 },
  ];
  while (open.length > 0) {
    const level = open[open.length - 1];
    const { parent } = level;
    if (level.at === level.nodes.length) {
      if (parent) parent.lastDescendantId = visits.length - 1;
      open.pop();
      continue;
    }
    const node = level.nodes[level.at++];
    const rolledBack = !!parent && (parent.rolledBack || parent.node.kind === 'rollback');
    const nodeId = visits.length;
    const visit = { node, nodeId, parent, rolledBack, lastDescendantId: nodeId };
    visits.push(visit);
    if ('children' in node) open.push({ nodes: node.children, at: 0, parent: visit });
  }
  return visits;
}

/** The `lf_version` of a node in a prepared transaction. */
export const serializationVersion = (node: ActionNode): string => (node.key ? '2' : '2.1');
