// Reads a participant's entries in order, and waits for more.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { OffsetCheckpointSchema } from '#proto/ledger';
import { toTimestamp } from '../../core/time';
import { afterEnd, wrongState } from '../errors';
import type { Participant } from '../participant';
import { entryAt, ledgerEnd, type Entry, type ParticipantState } from '../state/model';

/** A stream that has caught up says how far it has read after this long. */
export const CHECKPOINT_DELAY_MS = 1000;
/** A long scan gives way to other calls after this many entries. */
const SCAN_SLICE = 2000n;

export function checkNotAfterEnd(state: ParticipantState, what: string, offset: bigint): void {
  const end = ledgerEnd(state);
  if (offset <= end) return;
  throw afterEnd(
    'OFFSET_AFTER_LEDGER_END',
    `${what} offset (${offset}) is after ledger end (${end})`,
  );
}

/** `after` is the last offset that the reader does not need. */
export function checkNotPruned(
  { prunedUpTo }: ParticipantState,
  what: string,
  after: bigint,
): void {
  if (after >= prunedUpTo) return;
  throw wrongState(
    'PARTICIPANT_PRUNED_DATA_ACCESSED',
    `${what} precedes pruned offset ${prunedUpTo}`,
    {
      metadata: { earliest_offset: String(prunedUpTo) },
    },
  );
}

export function checkpointOf(
  node: Participant,
  offset: bigint,
): MessageInitShape<typeof OffsetCheckpointSchema> {
  const synchronizerTimes = node.connections().map(({ id, lastRecordTime }) => ({
    synchronizerId: id,
    recordTime: toTimestamp(lastRecordTime),
  }));
  return { offset, synchronizerTimes };
}

export interface Range {
  after: bigint;
  upTo?: bigint;
  descending?: boolean;
}

/** Yields what `select` makes of each entry. With no end, it also yields checkpoints. */
export async function* follow<Item>(
  node: Participant,
  what: string,
  { after, upTo, descending }: Range,
  select: (entry: Entry) => Item | undefined,
  checkpoint: ((offset: bigint) => Item) | undefined,
  signal: AbortSignal,
): AsyncGenerator<Item> {
  let reported = after;
  let quietSince = performance.now();
  for (let count = 0n; upTo === undefined || after + count < upTo; count++) {
    const offset = descending ? upTo! - count : after + count + 1n;
    while (offset > ledgerEnd(node.state)) {
      const owed = checkpoint && reported < offset - 1n;
      const wait = quietSince + CHECKPOINT_DELAY_MS - performance.now();
      if (owed && wait <= 0) {
        yield checkpoint((reported = offset - 1n));
        quietSince = performance.now();
      } else {
        await node.ledger.changed(signal, owed ? wait : undefined);
      }
    }
    if (count % SCAN_SLICE === SCAN_SLICE - 1n) await new Promise(setImmediate);
    signal.throwIfAborted();
    checkNotPruned(node.state, `${what} request from ${offset}`, offset - 1n);
    const item = select(entryAt(node.state, offset)!);
    if (item === undefined) continue;
    quietSince = performance.now();
    yield item;
  }
}
