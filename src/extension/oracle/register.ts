import type { OracleProtocol } from '../../../webview/oracle/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerOracle(workbench: Workbench): void {
  const oracle = workbench.panel<OracleProtocol>({
    name: 'oracle',
    title: 'Oracle Reports',
    load: () => import('./oracle-panel'),
  });
  workbench.command('canton.showOracleReports', () => oracle.open());
}
