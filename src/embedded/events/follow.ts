// Reads a participant's entries in order, and waits for more.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { OffsetCheckpointSchema } from '#proto/ledger';
import { toTimestamp } from '../../core/base/time';
import { inTurns, Turn, type Work } from '../../core/base/turns';
import { afterEnd, wrongState } from '../base/errors';
import type { Participant } from '../node/participant';
import { entryAt, ledgerEnd, type Entry, type ParticipantState } from '../state/model';
import type { Concerns } from '../node/tail';

/** A stream that has caught up says how far it has read after this long. */
export const CHECKPOINT_DELAY_MS = 1000;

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

/** What a stream makes of entries. */
export interface Reader<Item> {
  /** Gives nothing for an entry of which the stream sees nothing. */
  read(entry: Entry): Work<Item | undefined>;
  concerns: Concerns;
  /** Its items say all that a checkpoint would, so none follows at the same offset. */
  itemsAreCheckpoints?: boolean;
}

const ALWAYS: Concerns = () => true;

/** Yields what the reader makes of each entry. With no end, it also yields checkpoints. */
export async function* follow<Item>(
  node: Participant,
  what: string,
  { after, upTo, descending }: Range,
  reader: Reader<Item>,
  checkpoint: ((offset: bigint) => Item) | undefined,
  signal: AbortSignal,
): AsyncGenerator<Item> {
  let reported = after;
  let quietSince = performance.now();
  let turn = new Turn({ signal });
  for (let count = 0n; upTo === undefined || after + count < upTo; count++) {
    let offset = descending ? upTo! - count : after + count + 1n;
    while (offset > ledgerEnd(node.state)) {
      const owed = checkpoint && reported < offset - 1n;
      const wait = quietSince + CHECKPOINT_DELAY_MS - performance.now();
      if (owed && wait <= 0) {
        yield checkpoint((reported = offset - 1n));
        quietSince = performance.now();
        continue;
      }
      // After any entry a checkpoint is owed, and the wait for that one passes over the rest.
      count = owed
        ? (await node.tail.wait(reader.concerns, signal, wait)) - after
        : (await node.tail.wait(ALWAYS, signal)) - after;
      offset = after + count + 1n;
      turn = new Turn({ signal });
    }
    if (turn.isOver) await turn.next();
    signal.throwIfAborted();
    checkNotPruned(node.state, `${what} request from ${offset}`, offset - 1n);
    const item = await inTurns(reader.read(entryAt(node.state, offset)!), turn);
    if (item === undefined) continue;
    quietSince = performance.now();
    if (reader.itemsAreCheckpoints) reported = offset;
    yield item;
  }
}
