// Moves contracts between synchronizers: on request, or because a transaction needs them.
import { randomUUID } from 'node:crypto';
import type { ReassignmentCommands } from '#proto/ledger';
import { messageOf } from '../../core/base/errors';
import { invalidArgument, isRefusal, missingField, Rejected, wrongState } from '../base/errors';
import type { Participant } from '../node/participant';
import { activeStay, type SynchronizerState } from '../state/model';
import type { Contract, ReassignmentRequest, Submitter } from '../state/updates';
import { hostingOf, hostsOf, Permission, permissionOf } from '../state/mappings';
import { hostsLacking } from '../topology/vetting';
import * as validate from '../base/validate';
import { newReassignmentId } from '../../core/canton/new-ids';
import type { Interpreted } from './interpret';
import { LEDGER_TIME_TOLERANCE } from '../base/parameters';

interface Ends {
  source: string;
  target: string;
  submitter: string;
}

function connected(node: Participant, id: string): SynchronizerState {
  const found = node.connection(id);
  if (found) return found;
  throw invalidArgument(`Synchronizer id not found, or not connected: ${id}`);
}

function checkSubmitter(
  node: Participant,
  on: SynchronizerState,
  submitter: string,
  contract: Contract,
): void {
  if (!contract.stakeholders.includes(submitter)) {
    throw invalidArgument(
      `For contract ${contract.id}: submitter ${submitter} is not a stakeholder`,
    );
  }
  if (permissionOf(on.topology, submitter, node.id) === undefined) {
    throw invalidArgument(`For contract ${contract.id}: ${submitter} is not hosted on ${node.id}`);
  }
}

/** Each stakeholder needs a host on both sides, and each signatory enough of them to confirm. */
function checkArrival(
  source: SynchronizerState,
  target: SynchronizerState,
  contract: Contract,
  now: bigint,
): void {
  for (const party of contract.stakeholders) {
    const here = hostsOf(source.topology, party);
    const there = hostingOf(target.topology, party);
    const both = there?.participants.filter((host) => here.includes(host.participantUid)) ?? [];
    if (!there || both.length === 0) {
      throw invalidArgument(
        `The following stakeholders are not active on the target synchronizer, or not hosted on a reassigning participant: Set(${party})`,
      );
    }
    const confirming = both.filter(({ permission }) => permission !== Permission.OBSERVATION);
    if (contract.signatories.includes(party) && confirming.length < there.threshold) {
      throw invalidArgument(
        `Signatory ${party} requires at least ${there.threshold} signatory reassigning participants on the target synchronizer, but only ${confirming.length} are available`,
      );
    }
  }
  const { packageId } = contract.templateId;
  const [lacking] = hostsLacking(target, contract.stakeholders, packageId, now);
  if (lacking) {
    throw invalidArgument(
      `Cannot unassign contract \`${contract.id}\`: Participant PAR::${lacking} has not vetted ${packageId} on the target synchronizer`,
    );
  }
}

function unassignment(node: Participant, ends: Ends, contractIds: string[]): ReassignmentRequest {
  const [source, target] = [connected(node, ends.source), connected(node, ends.target)];
  if (source === target) {
    throw invalidArgument(
      `Cannot unassign contracts \`${contractIds.join(', ')}\`: source and target synchronizers are the same`,
    );
  }
  const contracts = [...new Set(contractIds)].map((id) => {
    const known = node.state.contracts.get(id);
    const stay = activeStay(known);
    if (!stay || stay.synchronizerId !== source.id) {
      const why = known?.stays.length
        ? 'it is not active on the source synchronizer'
        : 'unknown contract';
      throw invalidArgument(`Cannot unassign contract \`${id}\`: ${why}`);
    }
    checkSubmitter(node, source, ends.submitter, stay.contract);
    checkArrival(source, target, stay.contract, node.ledger.now());
    return { contract: stay.contract, counter: stay.counter + 1n };
  });
  if (new Set(contracts.map(({ contract }) => audienceOf(contract))).size > 1) {
    throw invalidArgument(
      'All contracts of one reassignment must have the same signatories and stakeholders',
    );
  }
  const reassignmentId = newReassignmentId();
  return {
    kind: 'unassign',
    reassignmentId,
    source: source.id,
    target: target.id,
    submitter: ends.submitter,
    contracts,
  };
}

const audienceOf = ({ signatories, stakeholders }: Contract): string =>
  `${signatories.join()};${stakeholders.join()}`;

function assignment(node: Participant, ends: Ends, reassignmentId: string): ReassignmentRequest {
  const target = connected(node, ends.target);
  const known = node.state.reassignments.get(reassignmentId);
  const left = known?.unassigned?.update;
  if (known?.assigned || left?.target !== target.id) {
    const why = known?.assigned ? 'reassignment already completed' : 'unknown reassignment id';
    throw invalidArgument(
      `Cannot find reassignment data for reassignment \`ReassignmentId(${reassignmentId})\`: ${why}`,
    );
  }
  const { source, contracts } = left;
  for (const { contract } of contracts) checkSubmitter(node, target, ends.submitter, contract);
  return {
    kind: 'assign',
    reassignmentId,
    source,
    target: target.id,
    submitter: ends.submitter,
    contracts,
  };
}

export const sequencedOn = ({ kind, source, target }: ReassignmentRequest): string =>
  kind === 'unassign' ? source : target;

export function reassignmentOf(
  node: Participant,
  { commands, submitter }: ReassignmentCommands,
): ReassignmentRequest {
  const all = commands.map(({ command }) => {
    if (!command.case) throw missingField('command');
    validate.synchronizerId(command.value.source, 'source');
    validate.synchronizerId(command.value.target, 'target');
    return command;
  });
  if (all.length === 0) throw invalidArgument('The batch of reassignment commands is empty');
  const [first] = all;
  const { source, target } = first.value;
  if (first.case === 'assignCommand' && all.length === 1) {
    const id = validate.required(first.value.reassignmentId, 'reassignment_id');
    return assignment(node, { source, target, submitter }, id);
  }
  const ids = all.map((command) => {
    if (
      command.case === 'unassignCommand' &&
      command.value.source === source &&
      command.value.target === target
    ) {
      return validate.contractId(command.value.contractId);
    }
    throw invalidArgument(
      'A batch holds one assignment, or unassignments with one source and one target',
    );
  });
  return unassignment(node, { source, target, submitter }, ids);
}

async function sendAndWait(
  node: Participant,
  by: Submitter,
  request: ReassignmentRequest,
): Promise<void> {
  const submittedAt = node.ledger.recordTime();
  const submission = {
    ticket: node.sequencer.newTicket(),
    participant: node.name,
    synchronizerId: sequencedOn(request),
    submitter: {
      ...by,
      commandId: `${by.commandId.slice(0, 200)}-${request.kind}-${randomUUID()}`,
      actAs: [request.submitter],
    },
    workflowId: '',
    submittedAt,
    expiresAt: submittedAt + LEDGER_TIME_TOLERANCE,
    request,
  };
  const { rejection } = await node.sequencer.send(submission, true);
  if (rejection) throw new Rejected(rejection);
}

/** Brings a transaction's inputs to its synchronizer, as one of the parties that read them. */
export async function gather(
  node: Participant,
  { elsewhere, inputs, synchronizer }: Interpreted,
  by: Submitter,
  readers: string[],
): Promise<void> {
  try {
    for (const [id, source] of elsewhere) {
      const submitter =
        inputs.get(id)!.stakeholders.find((party) => readers.includes(party)) ?? by.actAs[0];
      const ends = { source, target: synchronizer.id, submitter };
      const leaving = unassignment(node, ends, [id]);
      await sendAndWait(node, by, leaving);
      await sendAndWait(node, by, assignment(node, ends, leaving.reassignmentId));
    }
  } catch (error) {
    if (!isRefusal(error)) throw error;
    throw wrongState(
      'AUTOMATIC_REASSIGNMENT_FOR_TRANSACTION_FAILED',
      `Automatically reassigning contracts to a common synchronizer failed: ${messageOf(error)}`,
    );
  }
}
