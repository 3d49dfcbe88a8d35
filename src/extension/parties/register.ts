import type { OnboardingProtocol } from '../../../webview/parties/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerParties(workbench: Workbench): void {
  const panel = workbench.panel<OnboardingProtocol>({
    name: 'onboarding',
    folder: 'parties',
    title: 'Parties',
    load: () => import('./onboarding-panel'),
  });
  workbench.command('canton.onboardParty', () => panel.open({ tab: 'onboard' }));
  workbench.command('canton.showParties', (target) =>
    panel.open({ tab: 'parties', party: target?.party }),
  );
  workbench.command('canton.showKeys', () => panel.open({ tab: 'keys' }));
}
