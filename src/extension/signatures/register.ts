import type { SignaturesProtocol } from '../../../webview/signatures/protocol';
import type { Workbench } from '../workbench/workbench';

export function registerSignatures(workbench: Workbench): void {
  const signatures = workbench.panel<SignaturesProtocol>({
    name: 'signatures',
    title: 'Message Signatures',
    load: () => import('./signatures-panel'),
  });
  workbench.command('canton.signMessage', () => signatures.open());
}
