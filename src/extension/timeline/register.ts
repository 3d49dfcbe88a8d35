import type { TimelineProtocol } from '../../../webview/timeline/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerTimeline(workbench: Workbench): void {
  const timeline = workbench.panel<TimelineProtocol>({
    name: 'timeline',
    title: 'Timeline',
    load: () => import('./timeline-panel'),
  });
  workbench.command('canton.showTimeline', (input) => timeline.open(input));
}
