// Who learns of which part of a transaction, as the Daml ledger model has it.
import { unionOf } from './parties';
import { visitNodes, type TransactionNode, type Visit } from './transaction';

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

/** The subtrees that some parties see. What was rolled back stays under a rollback. */
export function project(
  roots: readonly TransactionNode[],
  sees: (party: string) => boolean,
): TransactionNode[] {
  const visits = visitNodes(roots);
  const seen: TransactionNode[] = [];
  let rollback: { children: TransactionNode[]; until: number } | undefined;
  for (let at = 0; at < visits.length; at++) {
    const { node, lastDescendantId } = visits[at];
    if (rollback && at > rollback.until) rollback = undefined;
    if (node.kind === 'rollback') rollback ??= { children: [], until: lastDescendantId };
    if (!informeesOf(node).some(sees)) continue;
    if (rollback?.children.length === 0)
      seen.push({ kind: 'rollback', children: rollback.children });
    (rollback?.children ?? seen).push(node);
    at = lastDescendantId;
  }
  return seen;
}
