// What the participants and the mediator decide about a submission when its turn comes.
import { hintOf } from '../../core/canton/ids';
import { formatInstant } from '../../core/base/time';
import { contention, exists, invalid, missing, suspicious, LedgerError } from '../base/errors';
import {
  activeStay,
  type LedgerState,
  type ParticipantState,
  type SynchronizerState,
} from '../state/model';
import { informeesOf } from '../state/projection';
import { sharedParties } from '../state/contracts';
import type * as updates from '../state/updates';
import { hostingOf, hostsOf, Permission } from '../state/mappings';
import { newUpdateId } from '../../core/canton/new-ids';
import * as parameters from '../base/parameters';

export interface Acceptance {
  update: updates.Update;
  deliveries: updates.Delivery[];
}

/** Canton's error category. */
const SECURITY_ALERT = 5;

const outside = (time: bigint, recordTime: bigint, tolerance: bigint): boolean =>
  time < recordTime - tolerance || time > recordTime + tolerance;

/** Throws the rejection, or else says who gets what. */
export class Verdict {
  private readonly synchronizer: SynchronizerState;

  constructor(
    private readonly state: LedgerState,
    private readonly submission: updates.Submission,
    private readonly recordTime: bigint,
  ) {
    this.synchronizer = state.synchronizers.get(submission.synchronizerId)!;
  }

  decide(): Acceptance {
    const { request, expiresAt } = this.submission;
    if (this.recordTime > expiresAt) {
      throw contention(
        'NOT_SEQUENCED_TIMEOUT',
        'Transaction was not sequenced within the pre-defined max sequencing time and has therefore timed out',
        { metadata: { timestamp: formatInstant(expiresAt) } },
      );
    }
    return request.kind === 'transaction' ? this.transaction(request) : this.reassignment(request);
  }

  private transaction(request: updates.TransactionRequest): Acceptance {
    const { ledgerTime, nodes, external } = request;
    this.checkTimes(request);
    if (external) this.checkNotReplayed(external.uuid, nodes);
    this.confirm(request.confirmers, request.inputs, (ids) =>
      missing(
        'LOCAL_VERDICT_INACTIVE_CONTRACTS',
        'Rejected transaction is referring to inactive contracts ',
        {
          resources: ids.map((id) => ['CONTRACT_ID', id]),
        },
      ),
    );
    const deliveries = this.deliver(nodes.flatMap(informeesOf));
    return {
      update: {
        kind: 'transaction',
        ...this.stamp(),
        ledgerTime,
        nodes,
        externalHash: external?.hash,
      },
      deliveries,
    };
  }

  private reassignment(request: updates.ReassignmentRequest): Acceptance {
    const contracts = request.contracts.map(({ contract }) => contract);
    const leaving = request.kind === 'unassign';
    if (!leaving) this.checkAssignable(request);
    this.confirm(
      contracts.flatMap(({ signatories }) => signatories),
      leaving ? contracts : [],
      (ids) =>
        missing('UNASSIGNMENT_ACTIVENESS_CHECK_FAILED', 'Activeness check failed.', {
          resources: ids.map((id) => ['CONTRACT_ID', id]),
        }),
    );
    const other = this.state.synchronizers.get(leaving ? request.target : request.source)!;
    const deliveries = this.deliver(contracts.flatMap(({ stakeholders }) => stakeholders));
    for (const delivery of deliveries) {
      const { id } = this.state.participants.get(delivery.participant)!;
      delivery.reassigning = delivery.hosted.some((party) =>
        hostsOf(other.topology, party).includes(id),
      );
    }
    const exclusiveUntil = leaving
      ? this.recordTime + parameters.ASSIGNMENT_EXCLUSIVITY
      : undefined;
    return { update: { ...request, ...this.stamp(), exclusiveUntil }, deliveries };
  }

  private stamp(): Omit<updates.TransactionUpdate, 'kind' | 'ledgerTime' | 'nodes'> {
    const { synchronizerId, workflowId, submitter } = this.submission;
    const { recordTime } = this;
    return {
      id: newUpdateId(),
      synchronizerId,
      recordTime,
      workflowId,
      traceId: submitter.traceId,
    };
  }

  private checkTimes({ ledgerTime, external }: updates.TransactionRequest): void {
    const { recordTime } = this;
    const late = (id: string, what: string, time: bigint): LedgerError =>
      contention(
        id,
        `Rejected transaction as delta of the ${what} and the record time exceed the time tolerance: ${formatInstant(time)} against ${formatInstant(recordTime)}`,
      );
    if (outside(ledgerTime, recordTime, parameters.LEDGER_TIME_TOLERANCE)) {
      throw late('LOCAL_VERDICT_LEDGER_TIME_OUT_OF_BOUND', 'ledger time', ledgerTime);
    }
    if (recordTime > (external?.maxRecordTime ?? recordTime)) {
      throw contention(
        'LOCAL_VERDICT_MAX_RECORD_TIME_EXCEEDED',
        'Rejected transaction as record time exceeds the requested maximum record time',
      );
    }
    if (
      external &&
      outside(external.preparedAt, recordTime, parameters.PREPARATION_TIME_TOLERANCE)
    ) {
      throw late(
        'LOCAL_VERDICT_PREPARATION_TIME_OUT_OF_BOUND',
        'preparation time',
        external.preparedAt,
      );
    }
  }

  private checkNotReplayed(uuid: string, nodes: updates.TransactionNode[]): void {
    if (this.synchronizer.executed.has(uuid)) {
      throw new LedgerError(
        'DUPLICATE_CONFIRMATION_REQUEST_UUID',
        SECURITY_ALERT,
        `The request UUID (${uuid}) is a duplicate of a previous request with an identical UUID.`,
      );
    }
    const participants = [...this.state.participants.values()];
    const isKnown = (id: string): boolean =>
      participants.some(({ contracts }) => contracts.has(id));
    if (nodes.some((node) => node.kind === 'create' && isKnown(node.contract.id))) {
      throw suspicious('Rejected transaction would create contract(s) that already exist');
    }
  }

  private checkAssignable({ reassignmentId, submitter }: updates.ReassignmentRequest): void {
    const { reassignments } = this.state.participants.get(this.submission.participant)!;
    const known = reassignments.get(reassignmentId);
    const left = known?.unassigned?.update;
    if (!left || known.assigned) {
      throw exists(
        'ASSIGNMENT_ALREADY_COMPLETED',
        `Rejected reassignment as it has already been completed: ${reassignmentId}`,
      );
    }
    if (submitter === left.submitter || this.recordTime >= (left.exclusiveUntil ?? 0n)) return;
    throw missing(
      'REASSIGNMENT_VALIDATION_FAILED',
      `Cannot assign ${reassignmentId}: only ${left.submitter} can initiate before exclusivity timeout ${formatInstant(left.exclusiveUntil!)}`,
    );
  }

  /** Enough hosts of each party must be connected, and have that party's inputs active here. */
  private confirm(
    parties: string[],
    inputs: updates.Contract[],
    inactive: (ids: string[]) => LedgerError,
  ): void {
    const { id: here, topology } = this.synchronizer;
    const unresponsive: string[] = [];
    for (const party of new Set(parties)) {
      const hosting = hostingOf(topology, party);
      if (!hosting)
        throw invalid('MEDIATOR_INVALID_MESSAGE', `The party ${party} has no active participant.`);
      const own = inputs.filter(({ stakeholders }) => stakeholders.includes(party));
      const objections = hosting.participants
        .filter(({ permission }) => permission !== Permission.OBSERVATION)
        .map(({ participantUid }) => this.participantWithId(participantUid))
        .filter((host) => !host.disconnected.has(here))
        .map((host) =>
          own.filter(({ id }) => activeStay(host.contracts.get(id))?.synchronizerId !== here),
        );
      if (objections.filter((spent) => spent.length === 0).length >= hosting.threshold) continue;
      const spent = objections.find((each) => each.length > 0);
      if (spent) throw inactive(spent.map(({ id }) => id));
      unresponsive.push(party);
    }
    if (unresponsive.length === 0) return;
    throw contention(
      'MEDIATOR_SAYS_TX_TIMED_OUT',
      'Rejected transaction as the mediator did not receive sufficient confirmations within the expected timeframe.',
      { metadata: { unresponsiveParties: unresponsive.join() } },
    );
  }

  private participantWithId(id: string): ParticipantState {
    return this.state.participants.get(hintOf(id))!;
  }

  private deliver(informees: string[]): updates.Delivery[] {
    const hosted = new Map<string, string[]>();
    for (const party of new Set(informees)) {
      for (const host of hostsOf(this.synchronizer.topology, party)) {
        hosted.set(host, [...(hosted.get(host) ?? []), party]);
      }
    }
    return [...hosted].map(([id, parties]) => ({
      participant: this.participantWithId(id).name,
      hosted: sharedParties(parties),
    }));
  }
}
