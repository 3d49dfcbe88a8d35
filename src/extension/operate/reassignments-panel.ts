import type { ReassignmentsProtocol } from '../../../webview/reassignments/protocol';
import {
  completeReassignment,
  reassign,
  reassignmentsInFlight,
} from '../../core/workflows/reassign';
import type { Handlers, Panel } from '../panels/panel';
import type { Workbench } from '../workbench';
import { searchHandlers } from './contract-search';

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
