// A transaction as plain data, for panels and JSON output: prepared, committed or being debugged.
import type { ArchivedEvent, CreatedEvent, ExercisedEvent, Transaction } from '#proto/ledger';
import type { Identifier } from '#proto/value';
import { informeesOf, type Concerned } from '../../daml/engine/runtime/privacy';
import { qualifiedName } from '../../daml/lf/lookup';
import { recordToJson, valueToJson, type Json } from '../../daml/values/untyped';
import { formatTimestamp } from '../../core/base/time';

export interface TransactionNodeView {
  nodeId: string;
  /** `archive` stands for a consuming exercise of which only the effect is known. */
  kind: 'create' | 'exercise' | 'archive' | 'fetch' | 'queryByKey' | 'rollback';
  /** `Module:Name` */
  template?: string;
  packageId?: string;
  packageName?: string;
  /** `Module:Name` of the interface through which the contract was used. */
  interface?: string;
  contractId?: string;
  choice?: string;
  consuming?: boolean;
  /** A contract's fields, or a choice's argument. */
  argument?: Json;
  result?: Json;
  key?: Json;
  signatories?: string[];
  observers?: string[];
  /** Whose authority the node needs: a create's signatories, an exercise's or a fetch's actors. */
  authorizers: string[];
  /** Who sees the node; for a committed transaction, among the parties it was read as. */
  witnesses: string[];
  /**
   * Set where `witnesses` are only the reader's: all who are known to see the node. A participant
   * does not tell the stakeholders of an exercised contract or a choice's observers, so there may be more.
   */
  seenByAtLeast?: string[];
  children: TransactionNodeView[];
}

export interface TransactionView {
  updateId: string;
  offset: string;
  commandId?: string;
  workflowId?: string;
  synchronizerId: string;
  ledgerTime?: string;
  recordTime?: string;
  roots: TransactionNodeView[];
}

/** A node is seen by its informees, and by whoever sees the node above it. */
export const witnessesBelow = (above: readonly string[], node: Concerned): string[] =>
  [...new Set([...above, ...informeesOf(node)])].sort();

function addKnownWitnesses(nodes: TransactionNodeView[], above: string[]): void {
  for (const node of nodes) {
    const { signatories = [], observers = [], authorizers: actingParties, consuming = true } = node;
    const stakeholders = [...signatories, ...observers];
    node.seenByAtLeast = witnessesBelow(
      [...above, ...node.witnesses],
      node.kind === 'create'
        ? { kind: 'create', stakeholders }
        : {
            kind: 'exercise',
            consuming,
            signatories,
            stakeholders,
            actingParties,
            choiceObservers: [],
          },
    );
    addKnownWitnesses(node.children, node.seenByAtLeast);
  }
}

export function templateOf(
  id: Identifier | undefined,
  packageName: string,
): Pick<TransactionNodeView, 'template' | 'packageId' | 'packageName'> {
  return { template: id && qualifiedName(id), packageId: id?.packageId, packageName };
}

function eventView(
  event: CreatedEvent | ExercisedEvent | ArchivedEvent,
): Omit<TransactionNodeView, 'kind'> {
  return {
    nodeId: String(event.nodeId),
    ...templateOf(event.templateId, event.packageName),
    contractId: event.contractId,
    authorizers: [],
    witnesses: event.witnessParties,
    children: [],
  };
}

export function createdView(event: CreatedEvent): TransactionNodeView {
  return {
    kind: 'create',
    ...eventView(event),
    argument: event.createArguments && recordToJson(event.createArguments),
    key: event.contractKey && valueToJson(event.contractKey),
    signatories: event.signatories,
    observers: event.observers,
    authorizers: event.signatories,
  };
}

function exercisedView(event: ExercisedEvent): TransactionNodeView {
  return {
    kind: 'exercise',
    ...eventView(event),
    interface: event.interfaceId && qualifiedName(event.interfaceId),
    choice: event.choice,
    consuming: event.consuming,
    argument: valueToJson(event.choiceArgument),
    result: event.exerciseResult && valueToJson(event.exerciseResult),
    authorizers: event.actingParties,
  };
}

/** Events arrive in pre-order, and each exercise names its last descendant. */
function treeOf({ events }: Transaction): TransactionNodeView[] {
  const roots: TransactionNodeView[] = [];
  const open: { node: TransactionNodeView; lastDescendant: number }[] = [];
  for (const { event } of events) {
    if (event.case === undefined) continue;
    while (open.length > 0 && open[open.length - 1].lastDescendant < event.value.nodeId) open.pop();
    const siblings = open.at(-1)?.node.children ?? roots;
    if (event.case === 'created') siblings.push(createdView(event.value));
    else if (event.case === 'archived')
      siblings.push({ kind: 'archive', ...eventView(event.value) });
    else {
      const node = exercisedView(event.value);
      siblings.push(node);
      open.push({ node, lastDescendant: event.value.lastDescendantNodeId });
    }
  }
  addKnownWitnesses(roots, []);
  return roots;
}

export function transactionView(transaction: Transaction): TransactionView {
  return {
    updateId: transaction.updateId,
    offset: transaction.offset.toString(),
    commandId: transaction.commandId || undefined,
    workflowId: transaction.workflowId || undefined,
    synchronizerId: transaction.synchronizerId,
    ledgerTime: formatTimestamp(transaction.effectiveAt),
    recordTime: formatTimestamp(transaction.recordTime),
    roots: treeOf(transaction),
  };
}

/** Every node, parents before their children. */
export function allNodes(roots: readonly TransactionNodeView[]): TransactionNodeView[] {
  return roots.flatMap((node) => [node, ...allNodes(node.children)]);
}
