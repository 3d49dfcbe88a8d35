// What signing would do, in sentences. Parties go by their hints; the tree has the whole ids.
import type { Json } from '../../daml/values/untyped';
import { clipped, listed, plural, withoutPadding } from '../../core/base/words';
import { hintOf, shortId } from '../../core/canton/ids';
import { allNodes, type TransactionNodeView } from '../trees';
import { effectiveNodes } from './node-views';

const MAX_LISTED = 8;
const MAX_FIELDS = 4;
const MAX_TEXT = 40;

const PARTY_ID = /^[\w: -]{1,185}::1220[0-9a-f]{64}$/;

function names(parties: readonly string[] = []): string {
  const hints = parties.slice(0, MAX_LISTED).map(hintOf);
  const more = parties.length - hints.length;
  return listed(more > 0 ? [...hints, `${more} more`] : hints) || 'nobody';
}

const entity = ({ template }: TransactionNodeView): string => template?.split(':').pop() ?? '?';

function brief(value: string | number | boolean): string {
  if (typeof value !== 'string') return String(value);
  if (/^-?\d{1,38}(\.\d{0,38})?$/.test(value)) return withoutPadding(value);
  if (PARTY_ID.test(value)) return hintOf(value);
  if (/^00[0-9a-f]{64,}$/.test(value)) return shortId(value);
  return JSON.stringify(clipped(value, MAX_TEXT));
}

function leaves(value: Json | undefined, label = ''): { label: string; text: string }[] {
  if (value === null || value === undefined) return [];
  if (typeof value !== 'object') return [{ label, text: brief(value) }];
  if (!Array.isArray(value))
    return Object.entries(value).flatMap(([name, each]) => leaves(each, name));
  return label && value.length > 0 ? [{ label, text: plural(value.length, 'item') }] : [];
}

/** ` (owner: alice, amount: 10.0, …)`. Of many fields: the first amount, then unlike values. */
function fields({ argument }: TransactionNodeView): string {
  const all = leaves(argument);
  const amount = all.find(({ text }) => /^-?\d+\.\d*$/.test(text));
  const seen = new Set<string>();
  const unlike = all.filter(({ text }) => !seen.has(text) && seen.add(text));
  const ranked = new Set([...(amount ? [amount] : []), ...unlike, ...all]);
  const chosen = [...ranked].slice(0, MAX_FIELDS);
  const shown = all
    .filter((leaf) => chosen.includes(leaf))
    .map(({ label, text }) => `${label}: ${text}`);
  if (shown.length < all.length) shown.push('…');
  return shown.length > 0 ? ` (${shown.join(', ')})` : '';
}

function sentences(
  nodes: TransactionNodeView[],
  sentence: (node: TransactionNodeView) => string,
  rest: (count: number) => string,
): string[] {
  const shown = nodes.slice(0, MAX_LISTED).map(sentence);
  return nodes.length > shown.length ? [...shown, rest(nodes.length - shown.length)] : shown;
}

export function summarize(actAs: string[], roots: TransactionNodeView[], calls: number): string[] {
  if (roots.length === 0) return [];
  const effective = effectiveNodes(roots);
  const creates = effective.filter(({ kind }) => kind === 'create');
  const archives = effective.filter(({ consuming }) => consuming);
  const [made, ended] = [creates, archives].map((nodes) => new Set(nodes.map((n) => n.contractId)));
  const lasting = creates.filter(({ contractId }) => !ended.has(contractId));
  const passing = creates.length - lasting.length;
  const everyNode = allNodes(roots);
  const rollbacks = everyNode.filter(({ kind }) => kind === 'rollback').length;
  const acting = new Set(actAs);
  const others = [...new Set(everyNode.flatMap((n) => n.witnesses))].filter((p) => !acting.has(p));

  return [
    `Acts with the authority of ${names(actAs)}.`,
    ...sentences(
      roots.filter(({ kind }) => kind === 'exercise'),
      (node) => `Exercises ${node.choice}${fields(node)} on ${entity(node)}.`,
      (count) => `Exercises ${plural(count, 'more choice')}.`,
    ),
    ...sentences(
      archives.filter(({ contractId }) => !made.has(contractId)),
      (node) =>
        `Archives ${entity(node)} ${shortId(node.contractId ?? '')}, signed by ${names(node.signatories)}.`,
      (count) => `Archives ${plural(count, 'more contract')}.`,
    ),
    ...sentences(
      lasting,
      (node) => `Creates ${entity(node)}${fields(node)}, signed by ${names(node.signatories)}.`,
      (count) => `Creates ${plural(count, 'more contract')}.`,
    ),
    passing > 0 && `Creates ${plural(passing, 'contract')} that it archives again.`,
    rollbacks > 0 && `Undoes ${plural(rollbacks, 'part')} after a caught exception.`,
    calls > 0 && `Relies on the results of ${plural(calls, 'external call')}.`,
    others.length > 0
      ? `Shows all or part of this to ${names(others)}.`
      : 'No other party sees it.',
  ].filter((sentence) => sentence !== false);
}
