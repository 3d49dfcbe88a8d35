// A large transaction's nodes are encoded in turns beforehand, so that its commit only copies bytes.
import type { Work } from '../../core/base/turns';
import type { Change } from './changes';
import { decodePiece, encodePiece } from './records';
import type { TransactionNode } from './updates';

const PIECE_NODES = 500;

/** What a record of the journal may hold in the place of a list of nodes. */
interface PackedNodes {
  pieces: Uint8Array[];
}

type Nodes = TransactionNode[] | PackedNodes;

const packedAhead = new WeakMap<Nodes, PackedNodes>();

/** The nodes must not change afterwards. */
export function* packingAhead(nodes: TransactionNode[]): Work {
  if (nodes.length <= PIECE_NODES) return;
  const pieces: Uint8Array[] = [];
  for (let at = 0; at < nodes.length; at += PIECE_NODES) {
    pieces.push(encodePiece(nodes.slice(at, at + PIECE_NODES)));
    yield;
  }
  packedAhead.set(nodes, { pieces });
}

function withNodes(change: Change, replace: (nodes: Nodes) => Nodes | undefined): Change {
  if (change.kind === 'sequenced' && change.update?.kind === 'transaction') {
    const nodes = replace(change.update.nodes) as TransactionNode[] | undefined;
    return nodes ? { ...change, update: { ...change.update, nodes } } : change;
  }
  if (change.kind !== 'queued' || change.submission.request.kind !== 'transaction') return change;
  const { submission } = change;
  const nodes = replace(change.submission.request.nodes) as TransactionNode[] | undefined;
  const request = nodes && { ...submission.request, nodes };
  return request ? { ...change, submission: { ...submission, request } } : change;
}

/** The change as the journal has it. Once nodes are sequenced, their bytes are let go. */
export const packedChange = (change: Change): object =>
  withNodes(change, (nodes) => {
    const packed = packedAhead.get(nodes);
    if (change.kind === 'sequenced') packedAhead.delete(nodes);
    return packed;
  });

export const unpackedChange = (record: Change): Change =>
  withNodes(record, (nodes) =>
    Array.isArray(nodes)
      ? undefined
      : nodes.pieces.flatMap((piece) => decodePiece(piece) as TransactionNode[]),
  );
