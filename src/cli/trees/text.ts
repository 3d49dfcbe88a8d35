import { hintOf, shortId } from '../../core/canton/ids';
import { withShortNames } from '../../daml/values/summary';
import type { Json } from '../../daml/values/untyped';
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

function nodeText(node: TransactionNodeView, spell: (value: Json) => string): string {
  const value = (label: string, json?: Json): string[] => {
    const text = json === undefined ? '' : spell(json);
    return text ? [`${label} ${text}`] : [];
  };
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
    ...node.children.map((child) => nodeText(child, spell)),
  ];
  return [headline(node), ...details.map(indent)].join('\n');
}

export const treeText = (roots: readonly TransactionNodeView[]): string =>
  roots.map((root) => nodeText(root, withShortNames)).join('\n');

/** For what is to be signed: anyone can make a party of the same name, so values are shown exactly. */
export const exactTreeText = (roots: readonly TransactionNodeView[]): string =>
  roots.map((root) => nodeText(root, (value) => JSON.stringify(value))).join('\n');

export const transactionText = ({ updateId, offset, roots }: TransactionView): string =>
  `Transaction ${updateId} at offset ${offset}\n${treeText(roots)}`;
