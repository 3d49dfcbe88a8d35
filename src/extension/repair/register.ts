import type { RepairProtocol } from '../../../webview/repair/protocol';
import { requireParticipant } from '../networks/choose';
import type { Workbench } from '../workbench/workbench';

export function registerRepair(workbench: Workbench): void {
  const repair = workbench.panel<RepairProtocol>({
    name: 'repair',
    title: 'Repair',
    load: () => import('./repair-panel'),
  });
  workbench.command('canton.showRepair', (input) =>
    requireParticipant(workbench, input?.participant).then(() => repair.open(input)),
  );
}
