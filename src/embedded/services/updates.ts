import type { MessageInitShape } from '@bufbuild/protobuf';
import * as api from '#proto/ledger';
import { utf8 } from '../../core/base/bytes';
import { inTurns } from '../../core/base/turns';
import { invalid, invalidField, missing, wrongState } from '../base/errors';
import {
  checkNotAfterEnd,
  checkNotPruned,
  checkpointOf,
  follow,
  type Range,
} from '../events/follow';
import { updateReader, type SeenUpdate } from '../events/updates';
import { implement, type Service } from '../api/service';
import type { Participant } from '../node/participant';
import { entryAt, ledgerEnd, type Entry } from '../state/model';
import * as validate from '../base/validate';

type Streamed = MessageInitShape<typeof api.GetUpdatesResponseSchema>;

function checked(node: Participant, range: Range): Range {
  const { after, upTo, descending } = range;
  validate.offset(after, 'begin_exclusive');
  checkNotAfterEnd(node.state, 'Begin', after);
  if (upTo !== undefined) {
    checkNotAfterEnd(node.state, 'End', upTo);
    if (upTo < after)
      throw wrongState(
        'OFFSET_OUT_OF_RANGE',
        `End offset ${upTo} is before begin offset ${after}.`,
      );
  } else if (descending) {
    throw invalid(
      'DESCENDING_ORDER_MISSING_END',
      'end_inclusive is not provided when descending_order is true.',
    );
  }
  checkNotPruned(
    node.state,
    `Transactions request from ${after + 1n} to ${upTo ?? ledgerEnd(node.state)}`,
    after,
  );
  return range;
}

async function one(
  node: Participant,
  entry: Entry | undefined,
  format: api.UpdateFormat | undefined,
  sought: [type: string, name: string],
): Promise<{ update: SeenUpdate }> {
  const reader = updateReader(node, format);
  const seen = entry && (await inTurns(reader.read(entry)));
  if (seen) return seen;
  throw missing('UPDATE_NOT_FOUND', 'Update not found, or not visible.', { resources: [sought] });
}

/** A page token is the range that is left. An ascending one may have no end. */
function pageRange(node: Participant, request: api.GetUpdatesPageRequest): Range {
  const { pageToken, descendingOrder: descending, endOffsetInclusive: end } = request;
  if (end !== undefined) validate.positiveOffset(end, 'end_offset_inclusive');
  const { prunedUpTo } = node.state;
  const range = {
    after: request.beginOffsetExclusive ?? prunedUpTo,
    upTo: end ?? ledgerEnd(node.state),
    descending,
  };
  if (!pageToken?.length) return range;
  const [, order, offset] = /^([ad])(\d{1,19})$/.exec(Buffer.from(pageToken).toString()) ?? [];
  if (!order) throw invalidField('page_token', 'Invalid page token');
  if (order !== (descending ? 'd' : 'a'))
    throw invalid(
      'INVALID_UPDATES_PAGE_TOKEN',
      'The page token is not from a request like this one.',
    );
  return descending ? { ...range, upTo: BigInt(offset) } : { ...range, after: BigInt(offset) };
}

export const updateService = (node: Participant): Service =>
  implement(api.UpdateService, {
    getUpdates(
      { beginExclusive: after, endInclusive: upTo, descendingOrder: descending, updateFormat },
      call,
    ) {
      if (upTo !== undefined) validate.positiveOffset(upTo, 'end_inclusive');
      const reader = updateReader(node, updateFormat);
      const checkpoint = (offset: bigint): Streamed => ({
        update: { case: 'offsetCheckpoint', value: checkpointOf(node, offset) },
      });
      return follow<Streamed>(
        node,
        'Transactions',
        checked(node, { after, upTo, descending }),
        reader,
        checkpoint,
        call.signal,
      );
    },

    getUpdateByOffset: ({ offset, updateFormat }) =>
      one(node, entryAt(node.state, validate.positiveOffset(offset, 'offset')), updateFormat, [
        'OFFSET',
        String(offset),
      ]),

    getUpdateById: ({ updateId, updateFormat }) =>
      one(node, node.state.entryOfUpdate.get(validate.updateId(updateId)), updateFormat, [
        'UPDATE_ID',
        updateId,
      ]),

    async getUpdatesPage(request, call) {
      const size = validate.pageSize(request.maxPageSize, 100);
      const range = checked(node, pageRange(node, request));
      const reader = updateReader(node, request.updateFormat);
      const updates: { update: SeenUpdate }[] = [];
      let [lowest, highest] = [range.after, range.upTo!];
      let more = false;
      for await (const { update } of follow(
        node,
        'Transactions',
        range,
        reader,
        undefined,
        call.signal,
      )) {
        more = updates.length === size;
        if (!more) updates.push({ update });
        else if (range.descending) lowest = update.value!.offset!;
        else highest = update.value!.offset! - 1n;
        if (more) break;
      }
      const open = !range.descending && request.endOffsetInclusive === undefined;
      return {
        updates,
        lowestPageOffsetExclusive: lowest,
        highestPageOffsetInclusive: highest,
        nextPageToken:
          more || open ? utf8(range.descending ? `d${lowest}` : `a${highest}`) : undefined,
      };
    },
  });
