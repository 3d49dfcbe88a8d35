import { visitNodes, witnessesOf, type TransactionNode } from '../../daml/engine';
import { qualifiedName } from '../../daml/lf/lookup';
import { valueToJson } from '../../daml/values/untyped';
import type { TransactionNodeView } from '../trees';

function partsOf(node: TransactionNode): Partial<TransactionNodeView> {
  if (node.kind === 'rollback') return {};
  const common = {
    template: qualifiedName(node.templateId),
    packageId: node.templateId.packageId,
    packageName: node.packageName,
    key: node.key && valueToJson(node.key.value),
  };
  if (node.kind === 'queryByKey') {
    return { ...common, result: [...node.result], authorizers: [...node.key.maintainers] };
  }
  const signatories = [...node.signatories];
  const observers = node.stakeholders.filter((party) => !signatories.includes(party));
  const contract = { ...common, contractId: node.contractId, signatories, observers };
  if (node.kind === 'create')
    return { ...contract, argument: valueToJson(node.argument), authorizers: signatories };
  const action = {
    ...contract,
    interface: node.interfaceId && qualifiedName(node.interfaceId),
    authorizers: [...node.actingParties],
  };
  if (node.kind === 'fetch') return action;
  const { choice, consuming, argument, result } = node;
  return {
    ...action,
    choice,
    consuming,
    argument: valueToJson(argument),
    result: result && valueToJson(result),
  };
}

/** The interpreter's tree as plain data. A node's id is its place in execution order. */
export function nodeViews(roots: readonly TransactionNode[]): TransactionNodeView[] {
  const visits = visitNodes(roots);
  const witnesses = witnessesOf(visits);
  const views: TransactionNodeView[] = [];
  for (const { node, nodeId, parent } of visits) {
    const seenBy = [...witnesses[nodeId]];
    views.push({
      nodeId: String(nodeId),
      kind: node.kind,
      authorizers: [],
      witnesses: seenBy,
      children: [],
      ...partsOf(node),
    });
    if (parent) views[parent.nodeId].children.push(views[nodeId]);
  }
  return views.filter((_view, at) => !visits[at].parent);
}
