import { fromBinary } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CommandCompletionService, CommandService, StateService } from '#proto/ledger';
import { PartyManagementService } from '#proto/ledger-admin';
import { StatusSchema } from '#proto/rpc-status';
import { RpcError } from '../../../src/core/canton/rpc-error';
import type { CompletionView } from '../../../src/workflows/completions/completion-view';
import { knownParties } from '../../../src/core/client/known-parties';
import { watchCompletions } from '../../../src/workflows/completions/watch-completions';
import { sharedFile, withShared } from '../../support/outside';
import { mockParticipant } from './mock-node';
import type { MockCall } from './mock-server';

const { getLedgerEnd, getLatestPrunedOffsets } = StateService.method;
const { getCompletions, completionStream } = CommandCompletionService.method;

async function* silence(_request: unknown, { cancelled }: MockCall) {
  await cancelled;
  yield {};
}

describe('a call', () => {
  test('keeps an offset above 2^53 exact', async () => {
    const { ledger } = await mockParticipant([[getLedgerEnd, () => [{ offset: 2n ** 62n + 1n }]]]);
    expect((await ledger.service(StateService).getLedgerEnd({})).offset).toBe(2n ** 62n + 1n);
  });

  test('past its deadline has an unknown outcome, if it changes something', async () => {
    const { ledger } = await mockParticipant([
      [getLedgerEnd, silence],
      [CommandService.method.submitAndWait, silence],
    ]);
    const [read, change] = [
      () => ledger.service(StateService).getLedgerEnd({}, { timeoutMs: 1000 }),
      () => ledger.service(CommandService).submitAndWait({}, { timeoutMs: 200 }),
    ];
    await expect(read()).rejects.toMatchObject({ code: 'DEADLINE_EXCEEDED' });
    await expect(change()).rejects.toThrow('the outcome is unknown');
  });

  test('is cancelled on the node too', async () => {
    const controller = new AbortController();
    let cancelled: Promise<unknown> | undefined;
    const { ledger } = await mockParticipant([
      [
        getLedgerEnd,
        (request, call) => {
          cancelled = call.cancelled.then(() => 'cancelled');
          controller.abort();
          return silence(request, call);
        },
      ],
    ]);
    const call = ledger.service(StateService).getLedgerEnd({}, { signal: controller.signal });
    await expect(call).rejects.toMatchObject({ name: 'AbortError' });
    expect(await cancelled).toBe('cancelled');
  });

  test('is tried once more with a renewed token', async () => {
    let token = 'old';
    const tokens = { token: async () => token, renew: () => Boolean((token = 'new')) };
    const answer = (_request: unknown, call: MockCall) => {
      if (call.token !== 'Bearer new') throw { code: status.UNAUTHENTICATED, details: '' };
      return [{ offset: 7n }];
    };
    const { ledger } = await mockParticipant([[getLedgerEnd, answer]], { tokens });
    expect((await ledger.service(StateService).getLedgerEnd({})).offset).toBe(7n);
  });

  test('reads every page of a listing', async () => {
    const page = ({ pageToken }) => [
      { partyDetails: [{ party: `p${pageToken}` }], nextPageToken: pageToken ? '' : '2' },
    ];
    const node = await mockParticipant([[PartyManagementService.method.listKnownParties, page]]);
    expect((await knownParties(node)).map(({ party }) => party)).toEqual(['p', 'p2']);
  });
});

describe('a stream of completions', () => {
  const completion = (offset: bigint) => ({
    completionResponse: { case: 'completion', value: { offset, updateId: `u${offset}` } },
  });

  async function watchUntil(last: string, pruned: bigint, ...methods) {
    const participant = await mockParticipant([
      [getLedgerEnd, () => [{ offset: 100n }]],
      [getLatestPrunedOffsets, () => [{ participantPrunedUpToInclusive: pruned }]],
      ...methods,
    ]);
    const controller = new AbortController();
    const seen: CompletionView[] = [];
    const notices: Record<string, string | undefined> = {};
    await watchCompletions(participant, {
      signal: controller.signal,
      after: 0n,
      parties: ['alice'],
      onNotice: (topic, sentence) => (notices[topic] = sentence),
      onCompletion: (view) => seen.push(view) && view.offset === last && controller.abort(),
    });
    return { offsets: seen.map(({ offset }) => offset), notices };
  }

  function* breakingAfterTwo({ beginExclusive }) {
    yield completion(beginExclusive + 1n);
    yield completion(beginExclusive + 2n);
    throw { code: status.UNAVAILABLE, details: 'restarting' };
  }

  test('resumes with no gap and no repeat', async () => {
    const { offsets } = await watchUntil('6', 0n, [getCompletions, breakingAfterTwo]);
    expect(offsets).toEqual(['1', '2', '3', '4', '5', '6']);
  });

  test('starts behind pruned history, and says so', async () => {
    const { offsets, notices } = await watchUntil('42', 40n, [getCompletions, breakingAfterTwo]);
    expect(offsets).toEqual(['41', '42']);
    expect(notices.gap).toContain('offset 40');
  });

  test('stops retrying when the history is pruned under it', async () => {
    const refuse = () => {
      const details = 'PARTICIPANT_PRUNED_DATA_ACCESSED(9,0): too old';
      throw { code: status.FAILED_PRECONDITION, details };
    };
    await expect(watchUntil('', 0n, [getCompletions, refuse])).rejects.toThrow('has been pruned');
  });

  test("falls back to Canton 3.4's stream, and says whose commands it lists", async () => {
    const { offsets, notices } = await watchUntil('2', 0n, [completionStream, breakingAfterTwo]);
    expect(offsets).toEqual(['1', '2']);
    expect(notices.scope).toContain('the user workbench and 1 party');
  });
});

withShared('errors that Canton sent', () => {
  test('each decodes to its status, error id and metadata', () => {
    const errors = readdirSync(sharedFile('canton/calls'))
      .map((file) => JSON.parse(readFileSync(sharedFile('canton/calls', file), 'utf8')))
      .flatMap((calls) => calls.calls ?? calls)
      .flatMap(({ error }) => (error?.reason && error.statusDetailsBin ? [error] : []));
    expect(errors.length).toBeGreaterThan(10);
    for (const { status, reason, metadata, statusDetailsBin } of errors) {
      const decoded = fromBinary(StatusSchema, Buffer.from(statusDetailsBin, 'base64'));
      expect(RpcError.fromStatus(decoded).rejection).toMatchObject({
        status,
        errorId: reason,
        metadata,
      });
    }
  });
});
