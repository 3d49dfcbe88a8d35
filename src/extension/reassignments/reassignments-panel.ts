import type { ReassignmentsProtocol } from '../../../webview/reassignments/protocol';
import {
  completeReassignment,
  reassign,
  reassignmentsInFlight,
} from '../../workflows/reassignments';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';
import { searchHandlers } from '../contracts/contract-search';

export default function reassignmentsPanel(
  _panel: Panel<ReassignmentsProtocol>,
  workbench: Workbench,
): Handlers<ReassignmentsProtocol> {
  return {
    ...searchHandlers(workbench),
    inFlight: async (_none, task) => reassignmentsInFlight(await workbench.network(), task),
    reassign: async (request, task) => reassign(await workbench.network(), request, task),
    complete: async (reassignmentId, task) =>
      completeReassignment(await workbench.network(), { reassignmentId }, task),
  };
}
