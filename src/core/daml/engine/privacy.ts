// Who learns of which part of a transaction, as the Daml ledger model has it.
import { unionOf } from './parties';
import type { TransactionNode, Visit } from './transaction';

export function informeesOf(node: TransactionNode): readonly string[] {
  switch (node.kind) {
    case 'create':
      return node.stakeholders;
    case 'exercise':
      return unionOf(node.consuming ? node.stakeholders : node.signatories, [
        ...node.actingParties,
        ...node.choiceObservers,
      ]);
    case 'fetch':
      return unionOf(node.signatories, node.actingParties);
    case 'queryByKey':
      return node.key.maintainers;
    case 'rollback':
      return [];
  }
}

/** For each visit, by node id: the informees of the node and of every node above it. */
export function witnessesOf(visits: readonly Visit[]): (readonly string[])[] {
  const witnesses: (readonly string[])[] = [];
  for (const { node, parent } of visits) {
    witnesses.push(unionOf(informeesOf(node), parent ? witnesses[parent.nodeId] : []));
  }
  return witnesses;
}
