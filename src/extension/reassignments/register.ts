import type { ReassignmentsProtocol } from '../../../webview/reassignments/protocol';
import { requireParticipant } from '../networks/choose';
import type { Workbench } from '../workbench/workbench';

export function registerReassignments(workbench: Workbench): void {
  const reassignments = workbench.panel<ReassignmentsProtocol>({
    name: 'reassignments',
    title: 'Reassignments',
    load: () => import('./reassignments-panel'),
  });
  workbench.command('canton.showReassignments', (input) =>
    requireParticipant(workbench, input?.participant).then(() => reassignments.open(input)),
  );
}
