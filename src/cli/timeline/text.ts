import { hintOf } from '../../core/canton/ids';
import type { Lane, TimelineReading } from '../../workflows/timeline';
import { table } from '../shared/output';
import { idStart, lines } from '../contracts/text';

const laneText = ({ submitted, offset = '-', parties }: Lane): string =>
  `${submitted ? '>' : ' '} ${offset} ${parties.map(hintOf).join(',')}`;

export function timelineText({ participants, entries, partial, notices }: TimelineReading): string {
  const rows = entries.map(
    ({ time, synchronizerId, kind, updateId, lanes, unread, summary, lostTo }) => [
      time,
      hintOf(synchronizerId ?? '-'),
      kind,
      updateId ? idStart(updateId) : '-',
      ...participants.map((name) =>
        lanes[name] ? laneText(lanes[name]) : unread.includes(name) ? '  ?' : '',
      ),
      lostTo ? `${summary}, lost to ${idStart(lostTo)}` : summary,
    ],
  );
  const head = ['RECORD TIME', 'SYNCHRONIZER', 'KIND', 'UPDATE', ...participants, 'WHAT'];
  return lines(
    rows.length > 0 ? table([head, ...rows]) : 'Nothing has happened yet.',
    rows.length > 0 &&
      'Under each participant: > if it submitted, the offset, and its parties that saw it.',
    partial &&
      'Partial: there is earlier history. A ? marks a participant that was not read so far back.',
    ...notices,
  );
}
