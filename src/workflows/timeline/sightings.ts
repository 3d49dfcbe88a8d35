// What one participant saw, as a timeline entry with one lane.
import {
  ParticipantPermission,
  type Event,
  type Reassignment,
  type TopologyEvent,
  type TopologyTransaction,
  type Transaction,
} from '#proto/ledger';
import { hintOf } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { formatInstant, microsOf, tryInstant } from '../../core/base/time';
import type { CompletionView } from '../completions';
import { reassignmentEvents, repairKindOf, aliasOf, type Named } from '../contracts';
import { committedMoves, moveInWords } from '../token-standard';
import type { Lane, TimelineEntry } from './timeline';

const MAX_CONTRACTS = 100;
const MAX_PARTIES = 50;
const MAX_PHRASES = 3;

export interface Viewpoint {
  network: Named;
  participant: string;
  hosted: ReadonlySet<string>;
}

/** `a, b ×2, 3 more` */
function phrases(all: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const phrase of all) counts.set(phrase, (counts.get(phrase) ?? 0) + 1);
  const distinct = [...counts].map(([phrase, count]) =>
    count > 1 ? `${phrase} ×${count}` : phrase,
  );
  const more = distinct.splice(MAX_PHRASES).length;
  return [...distinct, ...(more > 0 ? [`${more} more`] : [])].join(', ');
}

function entryOf(
  update: Transaction | Reassignment | TopologyTransaction,
  { participant, hosted }: Viewpoint,
  { kind, contractIds }: Pick<TimelineEntry, 'kind' | 'contractIds'>,
  { summary, parties }: Pick<Lane, 'summary' | 'parties'>,
): TimelineEntry {
  const { updateId, synchronizerId, recordTime, events } = update;
  const micros = recordTime ? microsOf(recordTime) : 0n;
  const commandId = ('commandId' in update && update.commandId) || undefined;
  const lane = {
    offset: update.offset.toString(),
    summary,
    parties: [...new Set(parties)].filter((party) => hosted.has(party)).slice(0, MAX_PARTIES),
    events: events.length,
    submitted: commandId !== undefined,
  };
  return {
    key: updateId,
    kind,
    time: formatInstant(micros),
    micros,
    synchronizerId,
    updateId,
    commandId,
    contractIds: contractIds.slice(0, MAX_CONTRACTS),
    lanes: { [participant]: lane },
  };
}

function rootsOf(events: readonly Event[]): string[] {
  const moves = [...committedMoves(events)];
  let lastDescendant = -1;
  return events.flatMap(({ event }) => {
    if (!event.case || event.value.nodeId <= lastDescendant) return [];
    const name = event.value.templateId?.entityName ?? '';
    if (event.case !== 'exercised') return [`create ${name}`];
    lastDescendant = event.value.lastDescendantNodeId;
    const { nodeId, choice } = event.value;
    const within = moves.filter(([at]) => at >= nodeId && at <= lastDescendant);
    const words = within.map(([, move]) => moveInWords(move));
    return within[0]?.[0] === nodeId ? words : [`${name}.${choice}`, ...words];
  });
}

export function transactionSighting(transaction: Transaction, viewpoint: Viewpoint): TimelineEntry {
  const { events } = transaction;
  const repair = repairKindOf(transaction);
  const contractIds = events.flatMap(({ event }) =>
    event.case === 'exercised' && event.value.consuming ? [event.value.contractId] : [],
  );
  const summary = repair
    ? `${repair === 'purged' ? 'purge' : 'import'} ${plural(events.length, 'contract')}`
    : phrases(rootsOf(events));
  const parties = events.flatMap(({ event }) => event.value?.witnessParties ?? []);
  const kind = repair ? 'repair' : 'transaction';
  return entryOf(transaction, viewpoint, { kind, contractIds }, { summary, parties });
}

export function reassignmentSighting(
  reassignment: Reassignment,
  viewpoint: Viewpoint,
): TimelineEntry {
  const events = reassignmentEvents(reassignment);
  const step = events[0]?.step;
  const leaves = step?.kind === 'unassigned' || step?.kind === 'purged';
  const carried = reassignment.events.flatMap(({ event }) =>
    event.case === 'assigned' ? (event.value.createdEvent ?? []) : (event.value ?? []),
  );
  const what = phrases(carried.map(({ templateId }) => templateId?.entityName ?? ''));
  const other = step?.otherSynchronizerId && aliasOf(viewpoint.network, step.otherSynchronizerId);
  const summary = !other
    ? `${leaves ? 'purge' : 'import'} ${what}`
    : `${leaves ? `unassign ${what} for` : `assign ${what} from`} ${other}${step.byRepair ? ', by a repair' : ''}`;
  const kind = !other ? 'repair' : leaves ? 'unassignment' : 'assignment';
  const contractIds = other || leaves ? events.map(({ contractId }) => contractId) : [];
  const parties = carried.flatMap(({ witnessParties }) => witnessParties);
  return entryOf(reassignment, viewpoint, { kind, contractIds }, { summary, parties });
}

function hostingInWords({ event }: TopologyEvent): string {
  if (!event.case) return 'a change of topology';
  const [party, host] = [event.value.partyId, event.value.participantId].map(hintOf);
  if (event.case === 'participantAuthorizationRevoked') return `${party} leaves ${host}`;
  if (event.case === 'participantAuthorizationOnboarding')
    return `${party} is onboarding to ${host}`;
  // Each participant has a party of its own, under its own id.
  const own = event.value.participantId.endsWith(event.value.partyId);
  if (own && event.case === 'participantAuthorizationAdded')
    return `${host} joins the synchronizer`;
  const permission = ParticipantPermission[event.value.participantPermission]?.toLowerCase();
  const verb = event.case === 'participantAuthorizationAdded' ? 'joins' : 'is now on';
  return `${party} ${verb} ${host} for ${permission}`;
}

export function topologySighting(change: TopologyTransaction, viewpoint: Viewpoint): TimelineEntry {
  const summary = phrases(change.events.map(hostingInWords));
  const parties = change.events.flatMap(({ event }) => event.value?.partyId ?? []);
  return entryOf(change, viewpoint, { kind: 'topology', contractIds: [] }, { summary, parties });
}

const CONTENTION =
  /LOCKED_CONTRACTS|INACTIVE_CONTRACTS|CONTRACT_NOT_(FOUND|ACTIVE)|ACTIVENESS|UNKNOWN_CONTRACT_SYNC/;

export function rejectionSighting(completion: CompletionView, participant: string): TimelineEntry {
  const {
    offset,
    time = '',
    synchronizerId,
    commandId,
    submissionId,
    error,
    actAs,
    contractIds = [],
  } = completion;
  const summary = [completion.summary, error?.code].filter(Boolean).join(': ');
  return {
    key: `${participant} ${completion.key}`,
    kind: 'rejection',
    time,
    micros: tryInstant(time) ?? 0n,
    synchronizerId,
    commandId,
    submissionId,
    error,
    contractIds: CONTENTION.test(error?.code ?? '') ? contractIds.slice(0, MAX_CONTRACTS) : [],
    lanes: { [participant]: { offset, summary, parties: actAs, events: 0, submitted: true } },
  };
}
