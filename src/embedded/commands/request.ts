// Turns the engine's tree into what is sequenced, and gives each new contract its full id.
import type { Value } from '#proto/value';
import { informeesOf, visitNodes, type Transaction } from '../../core/daml/engine';
import { authenticId, pack, sharedParties, sharedRef, storedForm } from '../state/contracts';
import type { Contract, CreateNode, TransactionNode, TransactionRequest } from '../state/updates';

/** The values directly inside a value. */
function partsOf({ sum }: Value): (Value | undefined)[] {
  switch (sum.case) {
    case 'optional':
    case 'variant':
      return [sum.value.value];
    case 'list':
      return sum.value.elements;
    case 'record':
      return sum.value.fields.map(({ value }) => value);
    case 'textMap':
      return sum.value.entries.map(({ value }) => value);
    case 'genMap':
      return sum.value.entries.flatMap(({ key, value }) => [key, value]);
    default:
      return [];
  }
}

/** In place: the engine's values serve nothing else. */
function completeIds(value: Value | undefined, created: Map<string, CreateNode>): void {
  if (!value || created.size === 0) return;
  const { sum } = value;
  if (sum.case === 'contractId') sum.value = created.get(sum.value)?.contract.id ?? sum.value;
  else for (const part of partsOf(value)) completeIds(part, created);
}

export function requestOf(
  transaction: Transaction,
  inputs: Contract[],
  ledgerTime: bigint,
  actAs: string[],
): TransactionRequest {
  const created = new Map<string, CreateNode>();
  const confirmers = new Set(actAs);
  const packed = (value: Value | undefined): Uint8Array => {
    completeIds(value, created);
    return value ? pack(value) : new Uint8Array();
  };
  const visits = visitNodes(transaction.roots);
  const nodes = visits.map(({ node, lastDescendantId: last, rolledBack }): TransactionNode => {
    const informees = sharedParties(informeesOf(node));
    if (node.kind === 'rollback') return { kind: 'rollback', informees, last };
    if (node.kind === 'queryByKey') return { kind: 'read', informees, last };
    for (const party of node.signatories) confirmers.add(party);
    if (node.kind === 'create') {
      completeIds(node.argument, created);
      const contract = storedForm(node, ledgerTime);
      contract.id = authenticId(contract);
      const create: CreateNode = { kind: 'create', contract };
      created.set(node.contractId, create);
      return create;
    }
    for (const party of node.actingParties) confirmers.add(party);
    if (node.kind === 'fetch')
      return { kind: 'read', informees, last, contractId: node.contractId };
    const local = created.get(node.contractId);
    const transient = local && node.consuming && !rolledBack;
    if (transient) local.transient = true;
    return {
      kind: 'exercise',
      contractId: local?.contract.id ?? node.contractId,
      templateId: sharedRef(node.templateId),
      packageName: node.packageName,
      interfaceId: node.interfaceId && sharedRef(node.interfaceId),
      choice: node.choice,
      argument: packed(node.argument),
      result: new Uint8Array(),
      actors: sharedParties(node.actingParties),
      consuming: node.consuming,
      stakeholders: sharedParties(node.stakeholders),
      informees,
      last,
      transient,
    };
  });
  // A result may name contracts that were created after its node began.
  for (const [at, { node }] of visits.entries()) {
    const stored = nodes[at];
    if (node.kind === 'exercise' && stored.kind === 'exercise') stored.result = packed(node.result);
  }
  return { kind: 'transaction', ledgerTime, nodes, inputs, confirmers: [...confirmers] };
}
