// Reads and moves ledger time, through the time service that Canton has on static time too.
import { VersionService } from '#proto/ledger';
import { TimeService } from '#proto/time';
import type { Network, Participant } from '../../core/client';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import {
  formatInstant,
  microsOf,
  nowMicros,
  parseInstant,
  parseSpan,
  toTimestamp,
} from '../../core/base/time';
import { unlessRefused } from '../parties';

export interface ClockView {
  now: string;
  /** It moves only when it is set. */
  staticTime: boolean;
}

export type ClockMove = { to: bigint } | { by: bigint };

/** Reads an instant, such as `2027-01-31T12:00:00Z`, or a span from now, such as `2h`. */
export const parseClockMove = (text: string): ClockMove =>
  /^\s*\d{4}-/.test(text)
    ? { to: parseInstant(text) }
    : { by: parseSpan(text.replace(/^\s*\+/, '')) };

async function timeOf({ ledger }: Participant, task: Task): Promise<bigint> {
  const { currentTime } = await ledger.service(TimeService).getTime({}, task);
  return microsOf(currentTime!);
}

/** What ages and deadlines count from: the ledger's clock, where that is not the wall's. */
export const ledgerNow = async (network: Network, { signal }: Task = {}): Promise<bigint> =>
  (await timeOf(network.participant(), { signal }).catch(unlessRefused)) ?? nowMicros();

export async function readClock(network: Network, task: Task = {}): Promise<ClockView> {
  network.require('setTime');
  const participant = network.participant();
  const { features } = await participant.ledger
    .service(VersionService)
    .getLedgerApiVersion({}, task);
  const staticTime = features?.experimental?.staticTime?.supported ?? false;
  return { now: formatInstant(await timeOf(participant, task)), staticTime };
}

/** The nodes of a network share one clock, and it never goes back. */
export async function moveClock(
  network: Network,
  move: ClockMove,
  task: Task = {},
): Promise<ClockView> {
  network.require('setTime');
  const participant = network.participant();
  const now = await timeOf(participant, task);
  const wanted = 'to' in move ? move.to : now + move.by;
  if (wanted < now) {
    throw inputError(
      `The clock is at ${formatInstant(now)}, and cannot go back.`,
      'Restore a snapshot, or reset the network.',
    );
  }
  const request = { currentTime: toTimestamp(now), newTime: toTimestamp(wanted) };
  await participant.ledger.service(TimeService).setTime(request, task);
  return readClock(network, task);
}
