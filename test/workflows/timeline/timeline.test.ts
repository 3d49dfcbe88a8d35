import { beforeAll, describe, expect, test } from 'vitest';
import { reassign } from '../../../src/workflows/reassignments/reassign';
import * as simulator from '../../../src/workflows/simulator';
import {
  isUnread,
  Timeline,
  type EntryKind,
  type TimelineEntry,
} from '../../../src/workflows/timeline/timeline';
import { readTimeline } from '../../../src/workflows/timeline/watch';
import { eventually } from '../../support/eventually';
import { onEveryLedger, unique } from '../../support/ledgers';
import { setUpNotes, type Notes } from '../contracts/support';

onEveryLedger('the timeline', (network, kind) => {
  let notes: Notes;
  beforeAll(async () => {
    notes = await setUpNotes(network(), [unique('alice'), unique('bob')]);
  });
  const read = async () => (await readTimeline(network(), { limit: 2000 })).entries;

  test('shows who saw what, in record-time order', async () => {
    const { alice, bob } = notes;
    const own = await notes.note('own');
    const shared = await notes.note('shared', bob);
    await reassign(network(), { contractIds: [shared.id], target: 'synchronizer2' });
    await eventually(async () => {
      const entries = await read();
      const ours = entries.flatMap(({ kind, summary, lanes: { participant1, participant2 } }) =>
        participant1?.parties.includes(alice)
          ? [[kind, summary.replace(/-\w+/, ''), participant2?.parties]]
          : [],
      );
      expect(ours).toEqual([
        ['topology', 'alice joins participant1 for submission', []],
        ['topology', 'alice joins participant1 for submission', []],
        ['transaction', 'create Note', undefined],
        ['transaction', 'create Note', [bob]],
        ['unassignment', 'unassign Note for synchronizer2', [bob]],
        ['assignment', 'assign Note from synchronizer1', [bob]],
      ]);
      expect(entries.find(({ updateId }) => updateId === own.updateId)?.lanes).toEqual({
        participant1: {
          offset: `${own.offset}`,
          summary: 'create Note',
          parties: [alice],
          events: 1,
          submitted: true,
        },
      });
    });
  });

  test('the loser of a race, and a latecomer, point at the winner', async () => {
    const { id } = await notes.note('contested');
    const race = await Promise.allSettled([notes.edit(id, 'a'), notes.edit(id, 'b')]);
    const [winner] = race.flatMap((each) => (each.status === 'fulfilled' ? each.value : []));
    await expect(notes.edit(id, 'late')).rejects.toThrow();
    const rejections = (await read()).filter(
      (each) => each.kind === 'rejection' && each.contractIds.includes(id),
    );
    expect(rejections.map(({ lostTo }) => lostTo)).toEqual([winner.updateId, winner.updateId]);
  });

  test.runIf(kind === 'embedded')('the order of release decides a race', async () => {
    const { id } = await notes.note('held');
    await simulator.holdSynchronizer(network());
    const queued = (count: number) =>
      eventually(async () => {
        const { submissions } = await simulator.readQueue(network());
        expect(submissions).toHaveLength(count);
        return submissions;
      });
    const first = notes.edit(id, 'first').catch((error: { code: string }) => error.code);
    await queued(1);
    const second = notes.edit(id, 'second');
    await simulator.releaseSubmission(network(), { ticket: (await queued(2))[1].ticket });
    await simulator.resumeSynchronizer(network());
    const { updateId } = await second;
    expect(await first).toBe('LOCAL_VERDICT_INACTIVE_CONTRACTS');
    expect((await read()).slice(-2)).toMatchObject([
      { updateId },
      { kind: 'rejection', lostTo: updateId },
    ]);
  });
});

describe('merging sightings', () => {
  const lane = { summary: '', parties: [], events: 1, submitted: false };
  const entry = (at: number, kind: EntryKind = 'transaction', on = 'one'): TimelineEntry => ({
    key: `${at}`,
    kind,
    time: '',
    micros: BigInt(at),
    contractIds: ['c'],
    lanes: { [on]: lane },
  });

  test('keeps the newest, whatever order they arrive in', () => {
    const timeline = new Timeline(2);
    timeline.add([entry(3), entry(1)]);
    expect(timeline.overflowed).toBe(false);
    timeline.add([entry(2), entry(3, 'transaction', 'two')]);
    expect(timeline.entries.map(({ key, lanes }) => [key, Object.keys(lanes)])).toEqual([
      ['2', ['one']],
      ['3', ['one', 'two']],
    ]);
    expect([timeline.overflowed, timeline.get('1')]).toEqual([true, undefined]);
  });

  test('an unassignment wins only while the contract is away', () => {
    const timeline = new Timeline();
    const [during, after] = [entry(2, 'rejection'), entry(4, 'rejection')];
    timeline.add([entry(1, 'unassignment'), during, entry(3, 'assignment'), after]);
    expect([timeline.winnerOver(during)?.key, timeline.winnerOver(after)]).toEqual([
      '1',
      undefined,
    ]);
  });

  test('a lane that was not read so far back is not taken for one that saw nothing', () => {
    const horizons = { two: 5n };
    expect([4, 6].map((at) => isUnread(entry(at), 'two', horizons))).toEqual([true, false]);
    expect(isUnread(entry(4, 'rejection'), 'two', horizons)).toBe(false);
  });
});
