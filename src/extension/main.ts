import type { ExtensionContext } from 'vscode';
import { features } from './features';
import { Workbench } from './workbench/workbench';
import { focusNetworks } from './workbench/run-command';

/** Only registers; each feature loads its work when it is first used. */
export function activate(context: ExtensionContext): void {
  const workbench = new Workbench(context);
  for (const register of features) register(workbench);
  // Set by `npm start`.
  if (process.env.CANTON_WORKBENCH_REVEAL) void focusNetworks();
}
