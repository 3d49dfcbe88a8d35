// Privacy: a participant has the nodes that its parties are informed of, with their consequences.
import type { CreateNode, ExerciseNode, TransactionNode } from './updates';

export interface SeenNode {
  node: CreateNode | ExerciseNode;
  /** Counted among the nodes that this participant has. */
  nodeId: number;
  /** As on Canton, a rollback at the end of an exercise does not count. */
  lastDescendant: number;
  /** Its own informees and those of the nodes above it that this participant has. */
  witnesses: string[];
}

export const informeesOf = (node: TransactionNode): string[] =>
  node.kind === 'create' ? node.contract.stakeholders : node.informees;

export const stakeholdersOf = (node: CreateNode | ExerciseNode): string[] =>
  node.kind === 'create' ? node.contract.stakeholders : node.stakeholders;

export const overlap = (a: readonly string[], b: readonly string[]): boolean =>
  a.some((each) => b.includes(each));

export const union = (a: string[], b: string[]): string[] =>
  a.length === 0 ? b : b.every((each) => a.includes(each)) ? a : [...new Set([...a, ...b])].sort();

/** Whether the node creates or archives a contract in the active set of a host of these parties. */
export const changesActiveSet = (node: CreateNode | ExerciseNode, hosted: string[]): boolean =>
  !node.transient &&
  (node.kind === 'create' || node.consuming) &&
  overlap(stakeholdersOf(node), hosted);

/** The creates and exercises that a host of these parties has, but for those rolled back. */
export function project(nodes: TransactionNode[], hosted: string[]): SeenNode[] {
  const seen: SeenNode[] = [];
  const above: { last: number; witnesses: string[]; own?: SeenNode }[] = [];
  let nodeId = 0;
  let lastKept = 0;
  let rolledBackUpTo = -1;
  const closeBefore = (at: number): void => {
    while (above.length > 0 && above[above.length - 1].last < at) {
      const { own } = above.pop()!;
      if (own) own.lastDescendant = lastKept;
    }
  };
  for (const [at, node] of nodes.entries()) {
    const last = node.kind === 'create' ? at : node.last;
    if (node.kind === 'rollback') rolledBackUpTo = Math.max(rolledBackUpTo, last);
    closeBefore(at);
    if (above.length === 0 && !overlap(informeesOf(node), hosted)) continue;
    const witnesses = union(above.at(-1)?.witnesses ?? [], informeesOf(node));
    let own: SeenNode | undefined;
    if (at > rolledBackUpTo) {
      lastKept = nodeId;
      if (node.kind === 'create' || node.kind === 'exercise') {
        seen.push((own = { node, nodeId, lastDescendant: nodeId, witnesses }));
      }
    }
    if (last > at) above.push({ last, witnesses, own });
    nodeId++;
  }
  closeBefore(nodes.length);
  return seen;
}
