import type { CompletionsProtocol } from '../../../webview/completions/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerCompletions(workbench: Workbench): void {
  const completions = workbench.panel<CompletionsProtocol>({
    name: 'completions',
    title: 'Completions',
    load: () => import('./completions-panel'),
  });
  workbench.command('canton.showCompletions', (input) => completions.open(input));
}
