import type { DamlTransaction } from '#proto/interactive';
import type { Node } from '#proto/interactive-nodes';
import { shortId } from '../canton/ids';
import { UnhashableError } from './preimage';

export const MAX_NODE_DEPTH = 500;

export interface PreparedNode {
  id: string;
  action: Exclude<Node['nodeType'], { case: undefined }>;
  seed?: Uint8Array;
  children: PreparedNode[];
}

/**
 * Links a transaction's flat list of nodes into its trees. The hash covers only what the roots
 * reach, so each node must be reached exactly once: nothing can hide beside the tree.
 */
export function preparedTree({ roots, nodes, nodeSeeds }: DamlTransaction): PreparedNode[] {
  const seeds = new Map(nodeSeeds.map(({ nodeId, seed }) => [String(nodeId), seed]));
  const unvisited = new Map(nodes.map((node) => [node.nodeId, node]));
  if (unvisited.size < nodes.length) throw new UnhashableError('Two nodes have the same id.');
  if (seeds.size < nodeSeeds.length) throw new UnhashableError('A node has two seeds.');

  const visit = (id: string, depth: number): PreparedNode => {
    if (depth > MAX_NODE_DEPTH) {
      throw new UnhashableError(`The nodes nest deeper than the limit of ${MAX_NODE_DEPTH}.`);
    }
    const node = unvisited.get(id);
    if (!node) throw new UnhashableError(`Node ${shortId(id)} is missing, or is used twice.`);
    unvisited.delete(id);
    const action = node.versionedNode.value?.nodeType;
    if (!action?.case) {
      throw new UnhashableError(`Node ${shortId(id)} is of a kind that is not known.`);
    }
    const childIds = 'children' in action.value ? action.value.children : [];
    const children = childIds.map((child) => visit(child, depth + 1));
    return { id, action, seed: seeds.get(id), children };
  };

  const trees = roots.map((id) => visit(id, 1));
  const [stray] = unvisited.keys();
  if (stray !== undefined) {
    throw new UnhashableError(
      `Node ${shortId(stray)} lies outside the tree, where no hash covers it.`,
    );
  }
  return trees;
}
