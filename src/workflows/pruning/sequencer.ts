import {
  SequencerAdministrationService,
  SequencerPruningAdministrationService,
  type SequencerMemberStatus,
} from '#proto/sequencer-admin';
import type { Synchronizer } from '../../core/client';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { hintOf } from '../../core/canton/ids';
import { formatInstant, parseInstant, toTimestamp } from '../../core/base/time';
import { requireConsent, type Consent } from '../consent';

export interface MemberStatus {
  member: string;
  enabled: boolean;
  lastAcknowledged?: string;
  /** Nothing that this member still needs lies before this time. */
  safeUpTo: string;
  /** It is the enabled member that is furthest behind. */
  holdsBack: boolean;
}

export interface SequencerPruningStatus {
  synchronizer: string;
  now: string;
  safeUpTo: string;
  /** Absent while nothing has been pruned. */
  prunedUpTo?: string;
  /** Furthest behind first. */
  members: MemberStatus[];
}

const safePointOf = (member: SequencerMemberStatus): bigint =>
  member.lastAcknowledged ?? member.registeredAt;

export async function sequencerPruningStatus(
  synchronizer: Synchronizer,
  { signal }: Task = {},
): Promise<SequencerPruningStatus> {
  const { pruningStatus } = await synchronizer.sequencer
    .service(SequencerAdministrationService)
    .pruningStatus({}, { signal });
  const { now = 0n, earliestEventTimestamp: pruned = 0n, members = [] } = pruningStatus ?? {};
  const sorted = members.toSorted((a, b) => Math.sign(Number(safePointOf(a) - safePointOf(b))));
  const slowest = sorted.find(({ enabled }) => enabled);
  const safe = slowest ? safePointOf(slowest) : now;
  return {
    synchronizer: synchronizer.alias,
    now: formatInstant(now),
    safeUpTo: formatInstant(safe),
    prunedUpTo: pruned > 0n ? formatInstant(pruned) : undefined,
    members: sorted.map((each) => ({
      member: each.member,
      enabled: each.enabled,
      lastAcknowledged:
        each.lastAcknowledged === undefined ? undefined : formatInstant(each.lastAcknowledged),
      safeUpTo: formatInstant(safePointOf(each)),
      holdsBack: each.enabled && safePointOf(each) === safe,
    })),
  };
}

/** What pruning to a time would take: the dry run of a forced prune. */
export interface SequencerPrunePlan {
  synchronizer: string;
  upTo: string;
  /** Enabled members that have not acknowledged that far. */
  wouldDisable: string[];
}

const isSequencer = (member: string): boolean => member.startsWith('SEQ::');

const memberNames = (members: readonly string[]): string => members.map(hintOf).join(', ');

export function planInWords({ synchronizer, upTo, wouldDisable }: SequencerPrunePlan): string {
  const who = wouldDisable.length > 0 ? `${memberNames(wouldDisable)} for good` : 'no member';
  return `Pruning the sequencer of ${synchronizer} up to ${upTo} disables ${who}.`;
}

/** Plans for `time`, or for the safe point. Changes nothing. */
export async function planSequencerPrune(
  synchronizer: Synchronizer,
  time: bigint | undefined,
  task: Task = {},
): Promise<SequencerPrunePlan> {
  const status = await sequencerPruningStatus(synchronizer, task);
  const upTo = time ?? parseInstant(status.safeUpTo);
  if (upTo > parseInstant(status.now)) {
    throw inputError(
      `${formatInstant(upTo)} is ahead of the sequencer's clock (${status.now}).`,
      'Name an earlier time.',
    );
  }
  const behind = status.members.filter((m) => m.enabled && parseInstant(m.safeUpTo) < upTo);
  return {
    synchronizer: synchronizer.alias,
    upTo: formatInstant(upTo),
    wouldDisable: behind.map(({ member }) => member),
  };
}

/** The member with that id, or the only one with that name. */
export async function findMember(
  synchronizer: Synchronizer,
  name: string,
  task: Task = {},
): Promise<string> {
  const ids = (await sequencerPruningStatus(synchronizer, task)).members.map((m) => m.member);
  const found = ids.filter((id) => id === name || hintOf(id) === name);
  if (found.length === 1) return found[0];
  throw inputError(
    `${synchronizer.alias} has ${found.length > 0 ? 'several members' : 'no member'} named "${name}".`,
    `Choose one of: ${ids.join(', ')}.`,
  );
}

/** For good: a disabled member can never use this sequencer again. */
export async function disableMember(
  synchronizer: Synchronizer,
  member: string,
  { signal, progress, ...consent }: Task & Consent = {},
): Promise<void> {
  requireConsent(synchronizer.network, consent);
  progress?.(`Disabling ${hintOf(member)}`);
  await synchronizer.sequencer
    .service(SequencerAdministrationService)
    .disableMember({ member }, { signal });
}

/** Throws unless the plan can be carried out, so that nobody is disabled in vain. */
export function checkPlan({ upTo, wouldDisable }: SequencerPrunePlan, force: boolean): void {
  if (wouldDisable.some(isSequencer)) {
    throw new WorkbenchError(`The sequencer itself has not acknowledged events up to ${upTo}.`, {
      code: 'HELD_BACK',
      wayOut: 'It cannot disable itself. Name an earlier time, or wait.',
    });
  }
  if (wouldDisable.length > 0 && !force) {
    throw new WorkbenchError(`${memberNames(wouldDisable)} may still need events before ${upTo}.`, {
      code: 'HELD_BACK',
      wayOut: 'Prune to the safe point, or force the prune, which disables them for good.',
    });
  }
}

/** Carries out a plan that the user has seen, and returns the node's account of it. */
export async function pruneSequencer(
  synchronizer: Synchronizer,
  plan: SequencerPrunePlan,
  { force = false, ...task }: Task & Consent & { force?: boolean } = {},
): Promise<{ details: string; disabled: string[] }> {
  requireConsent(synchronizer.network, task);
  checkPlan(plan, force);
  const upTo = parseInstant(plan.upTo);
  // A member that has caught up since the plan was shown is spared.
  const { wouldDisable } = await planSequencerPrune(synchronizer, upTo, task);
  const disabled = wouldDisable.filter((member) => plan.wouldDisable.includes(member));
  for (const member of disabled) await disableMember(synchronizer, member, task);
  task.progress?.(`Pruning the sequencer of ${synchronizer.alias}`);
  const { details } = await synchronizer.sequencer
    .service(SequencerPruningAdministrationService)
    .prune({ timestamp: toTimestamp(upTo) }, { signal: task.signal });
  return { details, disabled };
}
