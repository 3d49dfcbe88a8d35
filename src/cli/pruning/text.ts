import { hintOf } from '../../core/canton/ids';
import type {
  NodeOverview,
  ParticipantPruningStatus,
  PruningOverview,
  ScheduleView,
  SequencerPruningStatus,
} from '../../workflows/pruning';
import { indent, table } from '../shared/output';

export function scheduleText(schedule: ScheduleView | undefined): string {
  if (!schedule) return 'No schedule is set.';
  const { cron, inWords, maxDuration, retention, nextRuns } = schedule;
  return table([
    ['schedule', `${inWords}: ${cron}`],
    ['keeps', `${retention}, pruning for up to ${maxDuration} a run`],
    ['next runs', nextRuns.join(', ') || 'none known'],
  ]);
}

const participantText = (status: ParticipantPruningStatus): string =>
  table([
    ['pruned up to', status.prunedUpTo],
    ['safe up to', status.safeOffset ?? status.safeOffsetUnknown ?? 'nothing yet'],
    ['ledger end', status.ledgerEnd],
  ]);

const sequencerText = ({ safeUpTo, members }: SequencerPruningStatus): string =>
  `safe up to ${safeUpTo}\n${table([
    ['MEMBER', 'LAST ACKNOWLEDGED', ''],
    ...members.map(({ member, lastAcknowledged = 'never', enabled, holdsBack }) => [
      hintOf(member),
      lastAcknowledged,
      !enabled ? 'disabled' : holdsBack ? 'holds it back' : '',
    ]),
  ])}`;

function section<Status>(
  title: string,
  { status, error, schedule }: NodeOverview<Status>,
  statusText: (status: Status) => string,
): string {
  const body = [status ? statusText(status) : error?.message, schedule && scheduleText(schedule)];
  return `${title}\n${indent(body.filter(Boolean).join('\n'))}`;
}

export function overviewText({ participants, synchronizers }: PruningOverview): string {
  return [
    ...participants.map((each) => section(each.name, each, participantText)),
    ...synchronizers.flatMap(({ alias, sequencer, orderer, mediator }) => [
      section(`${alias}: sequencer`, sequencer, sequencerText),
      section(`${alias}: orderer`, orderer, (s) => `blocks ${s.oldestBlock} to ${s.latestBlock}`),
      section(`${alias}: mediator`, mediator, (s) => `oldest event: ${s.oldestEvent ?? 'none'}`),
    ]),
  ].join('\n');
}
