import type { ContractsProtocol } from '../../../webview/contracts/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerContracts(workbench: Workbench): void {
  const contracts = workbench.panel<ContractsProtocol>({
    name: 'contracts',
    title: 'Contracts',
    load: () => import('./contracts-panel'),
  });
  workbench.command('canton.showContracts', (input) => contracts.open(input));
}
