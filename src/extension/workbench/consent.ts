import * as vscode from 'vscode';
import type { Network } from '../../core/client';
import { obtainConsent, type Consent, type Work } from '../../workflows/consent';
import { cancellation, type Workbench } from './workbench';

/** Asks as much as the work and the network call for. Declining throws a cancellation. */
export function consentTo(
  workbench: Workbench,
  network: Network,
  work: Work,
  { question, detail, action }: { question: string; detail: string; action: string },
): Promise<Consent> {
  const confirm = (): Promise<void> => workbench.confirm(question, detail, action);
  return obtainConsent(network, work, {
    confirm,
    async typeName(reason) {
      await confirm();
      const typed = await vscode.window.showInputBox({
        title: question,
        prompt: reason,
        ignoreFocusOut: true,
        validateInput: (text) => (text === network.name ? undefined : `Type ${network.name}.`),
      });
      if (typed !== network.name) throw cancellation();
    },
  });
}
