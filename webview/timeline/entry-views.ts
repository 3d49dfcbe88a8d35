import { hintOf } from '../../src/core/canton/ids';
import { plural } from '../../src/core/base/words';
import { aliasOf } from '../../src/workflows/contracts/browser';
import type { Named } from '../../src/workflows/contracts';
import { isUnread, summaryOf } from '../../src/workflows/timeline/browser';
import type { EntryKind, Horizons, Timeline, TimelineEntry } from '../../src/workflows/timeline';
import {
  facts,
  html,
  icon,
  iconButton,
  idView,
  link,
  nothing,
  notice,
  partiesView,
  rejectedView,
  runCommand,
  section,
  timeView,
  type Column,
  type Content,
  type Tone,
} from '../shared';

export interface Scene {
  network: Named;
  participants: string[];
  timeline: Timeline;
  horizons: Horizons;
  select(key?: string): void;
}

export const KINDS: Record<EntryKind, [title: string, icon: string, Tone]> = {
  transaction: ['Transaction', 'pass', 'success'],
  rejection: ['Rejection', 'error', 'error'],
  unassignment: ['Unassignment', 'sign-out', 'info'],
  assignment: ['Assignment', 'sign-in', 'info'],
  topology: ['Topology change', 'organization', 'neutral'],
  repair: ['Repair', 'tools', 'warning'],
};

const NOT_READ = 'Its history was not read this far back';

function laneCell({ participants, horizons }: Scene, entry: TimelineEntry, at: number): Content {
  const lane = entry.lanes[participants[at]];
  const seenBy = participants.flatMap((name, index) => (entry.lanes[name] ? index : []));
  const joins = `${at > seenBy[0] && at <= Math.max(...seenBy) ? 'from-left' : ''} ${at >= seenBy[0] && at < Math.max(...seenBy) ? 'to-right' : ''}`;
  const mark = lane
    ? icon(
        lane.submitted ? 'circle-large-filled' : 'circle-large',
        lane.submitted ? 'Submitted it' : 'Saw it',
      )
    : isUnread(entry, participants[at], horizons) && icon('question', NOT_READ);
  const parties = lane?.parties.map(hintOf).join(', ');
  return html`<span
    class="lane ${joins}"
    title=${[participants[at], parties].filter(Boolean).join(': ')}
  >
    <span class="lane-mark ${lane ? KINDS[entry.kind][2] : 'muted'}">${mark || nothing}</span>
    ${parties && html`<span class="lane-parties truncate">${parties}</span>`}
  </span>`;
}

export function entryColumns(scene: Scene): Column<TimelineEntry>[] {
  const { network, participants, timeline } = scene;
  const what = (entry: TimelineEntry): Content => {
    const [title, name, tone] = KINDS[entry.kind];
    const winner = timeline.winnerOver(entry);
    const lost = winner && link(`Lost to ${summaryOf(winner)}`, () => scene.select(winner.key));
    return html`<span class="what ${tone}">
      ${icon(name, title)} ${lost}
      <span class="grow truncate" title=${summaryOf(entry)}>${summaryOf(entry)}</span>
    </span>`;
  };
  const synchronizer: Column<TimelineEntry> = {
    title: 'Synchronizer',
    width: '112px',
    optional: true,
    cell: ({ synchronizerId }) => synchronizerId && aliasOf(network, synchronizerId),
  };
  return [
    {
      title: 'Time',
      width: '76px',
      cell: ({ time }) => timeView(time, { date: false }),
    },
    { title: 'What happened', width: '3fr', cell: what },
    ...((network?.synchronizers.length ?? 0) > 1 ? [synchronizer] : []),
    ...participants.map((title, at) => ({
      title,
      width: `var(--dots-only, ${participants.length > 3 ? '1fr' : '112px'})`,
      cell: (entry: TimelineEntry) => laneCell(scene, entry, at),
    })),
  ];
}

function laneView({ horizons }: Scene, entry: TimelineEntry, participant: string): Content {
  const { kind, updateId } = entry;
  const lane = entry.lanes[participant];
  if (!lane) {
    const absent =
      kind === 'rejection'
        ? 'Only the submitting participant records a rejection'
        : 'Saw nothing of it';
    return html`<span class="muted"
      >${isUnread(entry, participant, horizons) ? NOT_READ : absent}</span
    >`;
  }
  const { offset, submitted, summary, events, parties } = lane;
  const tree = link('Transaction', () =>
    runCommand('canton.showCompletions', { participant, updateId }),
  );
  const contracts = link(`Contracts at offset ${offset}`, () =>
    runCommand('canton.showContracts', { participant, offset: BigInt(offset ?? 0) }),
  );
  return html`<div class="stack tight">
    <div>
      ${kind === 'rejection' ? 'Submitted it' : `${submitted ? 'Submitted it, and saw' : 'Saw'} ${plural(events, 'event')}: ${summary}`}
    </div>
    ${parties.length > 0 ? html`<div>${partiesView(parties)}</div>` : nothing}
    ${updateId && html`<div class="row lane-links">${kind === 'transaction' ? tree : nothing} ${contracts}</div>`}
  </div>`;
}

const isSequenced = ({ lanes }: TimelineEntry): boolean =>
  Object.values(lanes).some((lane) => lane?.offset);

function rejectionView(scene: Scene, entry: TimelineEntry): Content {
  const {
    error,
    commandId,
    submissionId,
    contractIds: [contractId],
  } = entry;
  if (!error) return nothing;
  const [participant] = Object.keys(entry.lanes);
  const winner = scene.timeline.winnerOver(entry);
  const life = link("Show the contract's life", () =>
    runCommand('canton.showContracts', { participant, contractId }),
  );
  const contention = winner
    ? notice(
        'info',
        `It lost to ${summaryOf(winner)}, which took the contract first.`,
        html`<div class="row lane-links">
          ${link('Show the winner', () => scene.select(winner.key))} ${life}
        </div>`,
      )
    : contractId &&
      notice('info', 'Nothing listed here took the contract.', html`<div>${life}</div>`);
  return html`${contention}
  ${rejectedView({ participant, commandId, submissionId, error, early: !isSequenced(entry) })}`;
}

export function entryDetail(scene: Scene, entry: TimelineEntry | undefined): Content {
  const body = (shown: TimelineEntry): Content => {
    const { time, synchronizerId, updateId, commandId } = shown;
    return html`${rejectionView(scene, shown)}
    ${facts([
      [
        isSequenced(shown) ? 'Record time' : 'Refused before sequencing',
        html`<span class="mono">${time}</span>`,
      ],
      ['Synchronizer', synchronizerId && aliasOf(scene.network, synchronizerId)],
      ['Update id', updateId && idView(updateId, 'update id')],
      ['Command id', commandId && idView(commandId, 'command id')],
    ])}
    ${section('Who saw what', facts(scene.participants.map((name) => [name, laneView(scene, shown, name)])))}`;
  };
  return html`<div class="detail">
    <div class="section-head">
      <h2>${entry ? KINDS[entry.kind][0] : 'Not listed'}</h2>
      ${iconButton('close', 'Close the details', () => scene.select())}
    </div>
    ${entry ? body(entry) : html`<p class="muted">It is older than the entries that the timeline keeps, or has been pruned.</p>`}
  </div>`;
}
