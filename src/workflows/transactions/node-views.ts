import type { Create, Exercise, Fetch } from '#proto/interactive-nodes';
import type { PreparedNode } from '../../core/crypto';
import { type Concerned } from '../../daml/engine/runtime/privacy';
import { qualifiedName } from '../../daml/lf/lookup';
import { valueToJson } from '../../daml/values/untyped';
import { inputError } from '../../core/base/errors';
import { templateOf, witnessesBelow, type TransactionNodeView } from '../trees';

/** Each node lists all who see it, so a small file can ask for nodes times parties. */
const MAX_SIGHTINGS = 500_000;
const MAX_PARTY_LENGTH = 255;

/** A file may leave a signatory out of the stakeholders; it is shown all the same. */
const stakeholdersOf = (node: Create | Exercise): string[] => [
  ...node.signatories,
  ...node.stakeholders,
];

function contractParts(node: Create | Exercise | Fetch): Partial<TransactionNodeView> {
  const signatories = new Set(node.signatories);
  return {
    ...templateOf(node.templateId, node.packageName),
    contractId: node.contractId,
    key: node.key && valueToJson(node.key.key?.key),
    signatories: node.signatories,
    observers: node.stakeholders.filter((party) => !signatories.has(party)),
  };
}

export function createView(
  nodeId: string,
  node: Create,
  above: string[] = [],
): TransactionNodeView {
  return {
    nodeId,
    kind: 'create',
    ...contractParts(node),
    argument: valueToJson(node.argument),
    authorizers: node.signatories,
    witnesses: witnessesBelow(above, { kind: 'create', stakeholders: stakeholdersOf(node) }),
    children: [],
  };
}

export function rootViews(roots: PreparedNode[]): TransactionNodeView[] {
  let sightings = 0;
  const count = ({ witnesses }: TransactionNodeView): void => {
    for (const party of witnesses) sightings += Math.ceil(party.length / MAX_PARTY_LENGTH);
    if (sightings <= MAX_SIGHTINGS) return;
    throw inputError(
      `The transaction is too large to show: its nodes, times the parties who see them, exceed the limit of ${MAX_SIGHTINGS.toLocaleString('en-US')}.`,
      'Prepare it in smaller parts.',
    );
  };
  const visit = (node: PreparedNode, above: string[]): TransactionNodeView => {
    const view = nodeView(node, above);
    count(view);
    return { ...view, children: node.children.map((child) => visit(child, view.witnesses)) };
  };
  return roots.map((root) => visit(root, []));
}

/** Without its children. */
function nodeView(node: PreparedNode, above: string[]): TransactionNodeView {
  const { id: nodeId, action } = node;
  const view = (
    parts: Partial<TransactionNodeView>,
    authorizers: string[],
    concerned: Concerned,
  ): TransactionNodeView => {
    const witnesses = witnessesBelow(above, concerned);
    return { nodeId, kind: action.case, ...parts, authorizers, witnesses, children: [] };
  };

  switch (action.case) {
    case 'create':
      return createView(nodeId, action.value, above);
    case 'fetch': {
      const { interfaceId, actingParties, signatories } = action.value;
      const via = interfaceId && qualifiedName(interfaceId);
      return view({ ...contractParts(action.value), interface: via }, actingParties, {
        kind: 'fetch',
        signatories,
        actingParties,
      });
    }
    case 'exercise': {
      const { value } = action;
      const parts = {
        ...contractParts(value),
        interface: value.interfaceId && qualifiedName(value.interfaceId),
        choice: value.choiceId,
        consuming: value.consuming,
        argument: valueToJson(value.chosenValue),
        result: value.exerciseResult && valueToJson(value.exerciseResult),
      };
      return view(parts, value.actingParties, {
        ...value,
        kind: 'exercise',
        stakeholders: stakeholdersOf(value),
      });
    }
    case 'queryByKey': {
      const { templateId, packageName, key, result } = action.value;
      const parts = {
        ...templateOf(templateId, packageName),
        key: valueToJson(key?.key?.key),
        result,
      };
      const maintainers = key?.maintainers ?? [];
      return view(parts, maintainers, { kind: 'queryByKey', key: { maintainers } });
    }
    case 'rollback':
      return view({}, [], { kind: 'rollback' });
  }
}

/** The nodes that take effect: none under a rollback. */
export function effectiveNodes(roots: readonly TransactionNodeView[]): TransactionNodeView[] {
  return roots.flatMap((node) =>
    node.kind === 'rollback' ? [] : [node, ...effectiveNodes(node.children)],
  );
}
