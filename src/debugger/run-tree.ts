// The transaction tree over the steps of a run: what the adapter tells the editor beyond the protocol.
import type { ErrorDescription } from '../core/base/errors';
import type { TransactionNodeView } from '../workflows/trees';
import type { SubmissionView } from './submissions';

/** Sent with the `RunTree`, once the run is loaded. */
export const RUN_TREE_EVENT = 'cantonTimeline';
/** Takes a `nodeId`, and stops at the moment that node joined the tree. */
export const JUMP_REQUEST = 'cantonJump';
/** Sent with a `step` whenever the run comes to rest, also at its end. */
export const MOMENT_EVENT = 'cantonMoment';

export interface RunTree {
  title: string;
  notes: string[];
  /** The tree at the end of the run. */
  roots: TransactionNodeView[];
  /** By node id: the first step at which it is in the tree, and at which it has its result. */
  times: { began: number; ended: number }[];
  length: number;
  /** It is the last step. */
  failure?: ErrorDescription;
  /** Of a script, whose `roots` are those of all its submissions. Each has its verdict at `ended`. */
  submissions?: (SubmissionView & { began: number; ended: number; rootIds: string[] })[];
}

/** The tree as it was at one step. What will be rolled back is shown plainly until it is. */
export function treeAt(
  runTree: RunTree,
  step: number,
  nodes = runTree.roots,
): TransactionNodeView[] {
  return nodes.flatMap((node) => {
    const { began, ended } = runTree.times[Number(node.nodeId)];
    if (began > step) return node.kind === 'rollback' ? treeAt(runTree, step, node.children) : [];
    const children = treeAt(runTree, step, node.children);
    return [{ ...node, children, result: ended <= step ? node.result : undefined }];
  });
}

/** The node that this step made, or else the innermost exercise that is running. */
export function nodeAt({ times }: RunTree, step: number): string | undefined {
  const nodeId = times.findLastIndex(
    ({ began, ended }) => began === step || (began < step && step < ended),
  );
  return nodeId < 0 ? undefined : String(nodeId);
}
