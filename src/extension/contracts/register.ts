import type { ContractsProtocol } from '../../../webview/contracts/protocol';
import type { ReassignmentsProtocol } from '../../../webview/reassignments/protocol';
import type { RepairProtocol } from '../../../webview/repair/protocol';
import type { TimelineProtocol } from '../../../webview/timeline/protocol';
import { requireParticipant } from '../networks/choose';
import type { Workbench } from '../workbench/workbench';

export function registerOperate(workbench: Workbench): void {
  const contracts = workbench.panel<ContractsProtocol>({
    name: 'contracts',
    title: 'Contracts',
    load: () => import('./contracts-panel'),
  });
  const timeline = workbench.panel<TimelineProtocol>({
    name: 'timeline',
    title: 'Timeline',
    load: () => import('../timeline/timeline-panel'),
  });
  const reassignments = workbench.panel<ReassignmentsProtocol>({
    name: 'reassignments',
    title: 'Reassignments',
    load: () => import('../reassignments/reassignments-panel'),
  });
  const repair = workbench.panel<RepairProtocol>({
    name: 'repair',
    title: 'Repair',
    load: () => import('../repair/repair-panel'),
  });
  workbench.command('canton.showContracts', (input?: ContractsProtocol['input']) =>
    contracts.open(input),
  );
  workbench.command('canton.showTimeline', (input?: TimelineProtocol['input']) =>
    timeline.open(input),
  );
  workbench.command('canton.showReassignments', (input?: ReassignmentsProtocol['input']) =>
    requireParticipant(workbench, input?.participant).then(() => reassignments.open(input)),
  );
  workbench.command('canton.showRepair', (input?: RepairProtocol['input']) =>
    requireParticipant(workbench, input?.participant).then(() => repair.open(input)),
  );
}
