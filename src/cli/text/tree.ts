import { hintOf, shortId } from '../../core/text';
import type { TransactionNodeView, TransactionView } from '../../core/workflows/transaction-view';
import { indent } from '../output';

/** A participant names only the witnesses that it hosts, and of those the ones it was asked about. */
type Sight = 'seen by' | 'seen here by' | 'read as';

const parties = (label: string, ids: readonly string[]): string[] =>
  ids.length > 0 ? [`${label} ${ids.map(hintOf).join(', ')}`] : [];

function headline(node: TransactionNodeView): string {
  const { kind, template, choice, consuming, contractId } = node;
  const verb = kind === 'exercise' && !consuming ? 'exercise (nonconsuming)' : kind;
  const words = [verb, choice && `${choice} on`, template, contractId && shortId(contractId)];
  return words.filter(Boolean).join(' ');
}

function nodeText(node: TransactionNodeView, sight: Sight): string {
  const value = (label: string, json: unknown): string[] =>
    json === undefined ? [] : [`${label} ${JSON.stringify(json)}`];
  const who = [...parties('authorized by', node.authorizers), ...parties(sight, node.witnesses)];
  const details = [
    ...(who.length > 0 ? [who.join('; ')] : []),
    ...value('with', node.argument),
    ...value('key', node.key),
    ...value('returns', node.result),
    ...node.children.map((child) => nodeText(child, sight)),
  ];
  return [headline(node), ...details.map(indent)].join('\n');
}

export const treeText = (roots: readonly TransactionNodeView[], sight: Sight = 'seen by'): string =>
  roots.map((root) => nodeText(root, sight)).join('\n');

export const transactionText = (
  { updateId, offset, roots }: TransactionView,
  sight: Sight,
): string => `Transaction ${updateId} at offset ${offset}\n${treeText(roots, sight)}`;
