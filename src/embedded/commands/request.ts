// Turns the engine's tree into what is sequenced, and gives each new contract its full id.
import { ValueSchema, type Value } from '#proto/value';
import { informeesOf, visitNodes, type Transaction, type Visit } from '../../daml/engine';
import type { Work } from '../../core/base/turns';
import { encoding } from '../api/large-messages';
import { authenticId, sharedParties, sharedRef, storedForm } from '../state/contracts';
import { packingAhead } from '../state/packed-nodes';
import type { Contract, CreateNode, TransactionNode, TransactionRequest } from '../state/updates';
import { MAX_TRANSACTION_BYTES, transactionTooLarge } from '../base/parameters';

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

export function* requestOf(
  transaction: Transaction,
  inputs: Contract[],
  ledgerTime: bigint,
  actAs: string[],
): Work<TransactionRequest> {
  const created = new Map<string, CreateNode>();
  const confirmers = new Set(actAs);
  let size = 0;
  function* packed(value: Value | undefined): Work<Uint8Array> {
    if (!value) return new Uint8Array();
    completeIds(value, created);
    const bytes = yield* encoding(ValueSchema, value);
    if ((size += bytes.length) <= MAX_TRANSACTION_BYTES) return bytes;
    throw transactionTooLarge();
  }
  function* stored({ node, lastDescendantId: last, rolledBack }: Visit): Work<TransactionNode> {
    const informees = sharedParties(informeesOf(node));
    if (node.kind === 'rollback') return { kind: 'rollback', informees, last };
    if (node.kind === 'queryByKey') return { kind: 'read', informees, last };
    for (const party of node.signatories) confirmers.add(party);
    if (node.kind === 'create') {
      const contract = storedForm(node, ledgerTime, yield* packed(node.argument));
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
      argument: yield* packed(node.argument),
      result: new Uint8Array(),
      actors: sharedParties(node.actingParties),
      consuming: node.consuming,
      stakeholders: sharedParties(node.stakeholders),
      informees,
      last,
      transient,
    };
  }
  const visits = visitNodes(transaction.roots);
  const nodes: TransactionNode[] = [];
  for (const visit of visits) {
    nodes.push(yield* stored(visit));
    yield;
  }
  // A result may name contracts that were created after its node began.
  for (const [at, { node }] of visits.entries()) {
    const kept = nodes[at];
    if (node.kind !== 'exercise' || kept.kind !== 'exercise') continue;
    kept.result = yield* packed(node.result);
    yield;
  }
  yield* packingAhead(nodes);
  return { kind: 'transaction', ledgerTime, nodes, inputs, confirmers: [...confirmers] };
}
