import type { PruningProtocol } from '../../../webview/pruning/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerPruning(workbench: Workbench): void {
  const pruning = workbench.panel<PruningProtocol>({
    name: 'pruning',
    title: 'Pruning',
    load: () => import('./pruning-panel'),
  });
  workbench.command('canton.showPruning', () => pruning.open());
}
