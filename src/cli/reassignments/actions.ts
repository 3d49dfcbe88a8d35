import { plural } from '../../core/base/words';
import { hintOf } from '../../core/canton/ids';
import { aliasOf, participantFor, resolveContractIds, type Named } from '../../workflows/contracts';
import { resolveParty } from '../../workflows/parties';
import {
  completeReassignment,
  reassign,
  reassignmentsInFlight,
  type Move,
} from '../../workflows/reassignments';
import { idStart, lines } from '../contracts/text';
import type { Action } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import { table } from '../shared/output';
import type * as commands from './commands';

function moveText(
  network: Named,
  { contracts, source, target, reassignmentId, assignUpdateId }: Move,
): string {
  const what = `${plural(contracts.length, 'contract')} from ${aliasOf(network, source)}`;
  return assignUpdateId
    ? `Moved ${what} to ${aliasOf(network, target)}.`
    : `Unassigned ${what}. To assign to ${aliasOf(network, target)}: reassign complete ${idStart(reassignmentId)}`;
}

const moving =
  (unassignOnly: boolean): Action<typeof commands.move> =>
  ({ options, ...task }, references) =>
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

export const move = moving(false);

export const unassign = moving(true);

export const complete: Action<typeof commands.complete> = ({ options, ...task }, reassignmentId) =>
  withNetwork(options, async (network) => {
    const submitter = options.as && (await resolveParty(network, options.as, task));
    const request = { reassignmentId, participant: options.participant, submitter };
    const json = await completeReassignment(network, request, task);
    return { json, text: moveText(network, json) };
  });

export const list: Action<typeof commands.list> = ({ options, ...task }) =>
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
