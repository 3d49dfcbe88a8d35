import { hintOf } from '../../core/canton/ids';
import { plural } from '../../core/base/words';
import { participantFor, resolveContractIds, aliasOf, type Named } from '../../workflows/contracts';
import { resolveParty } from '../../workflows/parties';
import {
  completeReassignment,
  reassign,
  reassignmentsInFlight,
  type Move,
} from '../../workflows/reassignments';
import type { Invocation, Outcome } from '../shared/action';
import { withNetwork, type ParticipantOptions } from '../shared/open-network';
import { table } from '../shared/output';
import { idStart, lines } from '../contracts/text';

export interface ReassignOptions extends ParticipantOptions {
  as?: string;
  to: string;
}

function moveText(
  network: Named,
  { contracts, source, target, reassignmentId, assignUpdateId }: Move,
): string {
  const what = `${plural(contracts.length, 'contract')} from ${aliasOf(network, source)}`;
  return assignUpdateId
    ? `Moved ${what} to ${aliasOf(network, target)}.`
    : `Unassigned ${what}. To assign to ${aliasOf(network, target)}: reassign complete ${idStart(reassignmentId)}`;
}

export const move = (
  { options, ...task }: Invocation<ReassignOptions>,
  references: string[],
  unassignOnly: boolean,
): Promise<Outcome> =>
  withNetwork(options, async (network) => {
    const submitter = options.as && (await resolveParty(network, options.as, task));
    const participant = await participantFor(network, { ...options, viewAs: submitter }, task);
    const contractIds = await resolveContractIds(participant, references, task);
    const request = {
      participant: participant.name,
      contractIds,
      target: options.to,
      submitter,
      unassignOnly,
    };
    const reassignments = await reassign(network, request, task);
    return {
      json: { reassignments },
      text: lines(...reassignments.map((each) => moveText(network, each))),
    };
  });

export const complete = (
  { options, ...task }: Invocation<ReassignOptions>,
  reassignmentId: string,
): Promise<Outcome> =>
  withNetwork(options, async (network) => {
    const submitter = options.as && (await resolveParty(network, options.as, task));
    const request = { reassignmentId, participant: options.participant, submitter };
    const json = await completeReassignment(network, request, task);
    return { json, text: moveText(network, json) };
  });

export const list = ({ options, ...task }: Invocation<object>): Promise<Outcome> =>
  withNetwork(options, async (network) => {
    const json = await reassignmentsInFlight(network, task);
    const rows = json.reassignments.map((each) => [
      idStart(each.reassignmentId),
      aliasOf(network, each.source),
      aliasOf(network, each.target),
      hintOf(each.submitter),
      each.exclusiveUntil ?? '-',
      each.contracts.map(({ contractId }) => idStart(contractId)).join(' '),
    ]);
    const head = ['REASSIGNMENT', 'FROM', 'TO', 'SUBMITTER', 'EXCLUSIVE UNTIL', 'CONTRACTS'];
    const text = lines(
      rows.length > 0 ? table([head, ...rows]) : 'No reassignment is in flight.',
      json.partial && 'Partial: more are in flight.',
      ...json.failures.map(
        ({ participant, error }) => `Partial: ${participant} is left out. ${error.message}`,
      ),
    );
    return { json, text };
  });
