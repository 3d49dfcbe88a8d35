import { hintOf, shortId } from '../../core/canton/ids';
import type { TransactionNodeView, TransactionView } from '../../workflows/trees';
import { indent } from '../shared/output';

const parties = (label: string, ids: readonly string[]): string[] =>
  ids.length > 0 ? [`${label} ${ids.map(hintOf).join(', ')}`] : [];

function headline(node: TransactionNodeView): string {
  const { kind, template, choice, consuming, contractId } = node;
  const verb = kind === 'exercise' && !consuming ? 'exercise (nonconsuming)' : kind;
  const words = [verb, choice && `${choice} on`, template, contractId && shortId(contractId)];
  return words.filter(Boolean).join(' ');
}

function nodeText(node: TransactionNodeView): string {
  const value = (label: string, json: unknown): string[] =>
    json === undefined ? [] : [`${label} ${JSON.stringify(json)}`];
  const who = [
    ...parties('authorized by', node.authorizers),
    ...parties(
      node.seenByAtLeast ? 'seen by at least' : 'seen by',
      node.seenByAtLeast ?? node.witnesses,
    ),
  ];
  const details = [
    ...(who.length > 0 ? [who.join('; ')] : []),
    ...value('with', node.argument),
    ...value('key', node.key),
    ...value('returns', node.result),
    ...node.children.map(nodeText),
  ];
  return [headline(node), ...details.map(indent)].join('\n');
}

export const treeText = (roots: readonly TransactionNodeView[]): string =>
  roots.map(nodeText).join('\n');

export const transactionText = ({ updateId, offset, roots }: TransactionView): string =>
  `Transaction ${updateId} at offset ${offset}\n${treeText(roots)}`;
