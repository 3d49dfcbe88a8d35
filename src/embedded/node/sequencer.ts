// Orders submissions. Those of a held synchronizer wait until they are released.
import type { Status } from '#proto/rpc-status';
import { nowMicros } from '../../core/base/time';
import { contention, isRefusal, statusOf } from '../base/errors';
import type { Ledger } from './ledger';
import { log } from '../base/log';
import { changeIdOf } from '../state/publish';
import type { Completion, Submission } from '../state/updates';
import { PREPARATION_TIME_TOLERANCE } from '../base/parameters';
import { Verdict, type Acceptance } from './verdict';

/**
 * A submission that nobody waits for is sequenced this much later, so that one sent right behind
 * it meets it at the synchronizer, as on Canton.
 */
const BATCH_DELAY_MS = 5;

export interface Settled {
  submission: Submission;
  recordTime: bigint;
  updateId?: string;
  rejection?: Status;
}

interface Queued {
  submission: Submission;
  settle?: (settled: Settled) => void;
  fail?: (error: unknown) => void;
}

const flightOf = ({ participant, submitter }: Submission): string =>
  `${participant},${changeIdOf(submitter)}`;

export class Sequencer {
  private readonly queue = new Map<number, Queued>();
  private readonly inFlight = new Map<string, Submission>();
  private lastTicket = 0;
  private soon?: NodeJS.Immediate;
  private batch?: NodeJS.Timeout;

  constructor(private readonly ledger: Ledger) {
    this.restart();
  }

  /** Takes up the submissions of the ledger's state, after a start or a revert. */
  restart(reason?: unknown): void {
    for (const { fail } of this.queue.values()) fail?.(reason);
    this.queue.clear();
    this.inFlight.clear();
    for (const submission of this.ledger.state.waiting.values()) {
      this.lastTicket = Math.max(this.lastTicket, submission.ticket);
      this.enqueue({ submission });
    }
    this.drain();
  }

  newTicket(): number {
    return ++this.lastTicket;
  }

  /** Throws at once when the same command is under way. */
  send(submission: Submission, awaited: boolean): Promise<Settled> {
    const rival = this.inFlight.get(flightOf(submission));
    if (rival) {
      throw contention('SUBMISSION_ALREADY_IN_FLIGHT', 'The submission is already in-flight', {
        metadata: { existingSubmissionId: `Some(${rival.submitter.submissionId})` },
      });
    }
    // The client is about to hear that it was taken, or will wait long, so a crash must not lose it.
    if (!awaited || this.isHeld(submission)) this.ledger.commit({ kind: 'queued', submission });
    if (awaited) this.soon ??= setImmediate(() => this.drain());
    else this.batch ??= setTimeout(() => this.drain(), BATCH_DELAY_MS);
    return new Promise((settle, fail) => this.enqueue({ submission, settle, fail }));
  }

  /** Completes a submission that its own participant turned down. */
  reject(submission: Submission, error: unknown, deduplicationOffset?: bigint): Settled {
    const recordTime = this.ledger.nextRecordTime();
    const rejection = this.statusFor(submission, error);
    const { participant, synchronizerId, submitter } = submission;
    const completion = { ...submitter, synchronizerId, recordTime, deduplicationOffset, rejection };
    const deliveries = [{ participant, hosted: [], completion }];
    this.ledger.commit({ kind: 'sequenced', synchronizerId, recordTime, deliveries });
    return { submission, recordTime, rejection };
  }

  waitingFor(synchronizerId: string): Submission[] {
    return [...this.queue.values()]
      .map(({ submission }) => submission)
      .filter((submission) => submission.synchronizerId === synchronizerId);
  }

  /** The clock stops while any synchronizer is held, so nothing times out unless it is moved. */
  hold(synchronizerId: string): void {
    this.drain();
    const { clock } = this.ledger.state;
    const paused = { ...clock, pausedAt: clock.pausedAt ?? nowMicros() };
    this.ledger.commit({ kind: 'held', synchronizerId, held: true, clock: paused });
  }

  resume(synchronizerId: string): Settled[] {
    const settled = this.waitingFor(synchronizerId).map(({ ticket }) => this.release(ticket));
    const { clock, synchronizers } = this.ledger.state;
    const others = [...synchronizers.values()].some(
      ({ id, held }) => held && id !== synchronizerId,
    );
    const running = { ...clock, pausedAt: others ? clock.pausedAt : undefined };
    this.ledger.commit({ kind: 'held', synchronizerId, held: false, clock: running });
    return settled;
  }

  release(ticket: number): Settled {
    const { submission, settle, fail } = this.queue.get(ticket)!;
    this.queue.delete(ticket);
    this.inFlight.delete(flightOf(submission));
    try {
      const settled = this.sequence(submission);
      settle?.(settled);
      return settled;
    } catch (error) {
      fail?.(error);
      throw error;
    }
  }

  drain(): void {
    clearImmediate(this.soon);
    clearTimeout(this.batch);
    this.soon = this.batch = undefined;
    for (const [ticket, { submission }] of this.queue) {
      try {
        if (!this.isHeld(submission)) this.release(ticket);
      } catch (error) {
        log(
          'ERROR',
          submission.participant,
          `Cannot sequence: ${String(error)}`,
          submission.submitter.traceId,
        );
      }
    }
  }

  private enqueue(queued: Queued): void {
    this.queue.set(queued.submission.ticket, queued);
    this.inFlight.set(flightOf(queued.submission), queued.submission);
  }

  private isHeld({ synchronizerId }: Submission): boolean {
    return this.ledger.state.synchronizers.get(synchronizerId)!.held;
  }

  private statusFor({ participant, submitter }: Submission, error: unknown): Status {
    return statusOf(error, { node: participant, traceId: submitter.traceId });
  }

  private sequence(submission: Submission): Settled {
    const { ticket, participant, synchronizerId, submitter, request } = submission;
    const recordTime = this.ledger.nextRecordTime();
    const completion: Completion = { ...submitter, synchronizerId, recordTime };
    let accepted: Acceptance | undefined;
    try {
      accepted = new Verdict(this.ledger.state, submission, recordTime).decide();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      completion.rejection = this.statusFor(submission, error);
    }
    const { update, deliveries = [] } = accepted ?? {};
    const own = deliveries.find((delivery) => delivery.participant === participant);
    if (own) own.completion = completion;
    else deliveries.push({ participant, hosted: [], completion });
    const external = request.kind === 'transaction' ? request.external : undefined;
    if (request.kind === 'transaction')
      completion.deduplicationOffset = request.deduplicationOffset;
    this.ledger.commit({
      kind: 'sequenced',
      synchronizerId,
      recordTime,
      ticket,
      update,
      deliveries,
      executed: external && [external.uuid, external.preparedAt + PREPARATION_TIME_TOLERANCE],
    });
    return { submission, recordTime, updateId: update?.id, rejection: completion.rejection };
  }
}
