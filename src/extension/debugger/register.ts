import * as vscode from 'vscode';
import type { DebugTreeProtocol } from '../../../webview/debugger/protocol';
import type { Workbench } from '../workbench/workbench';
import { followDebuggableFile } from './debuggable-file';
import { DEBUG_TYPE, followSessions } from './sessions';

const DAML: vscode.DocumentSelector = { language: 'daml' };
const DAML_EXTENSION = 'DigitalAssetHoldingsLLC.daml';
const TOKEN_TYPES = ['keyword', 'type', 'string', 'number', 'comment'];

export function registerDebugger(workbench: Workbench): void {
  const tree = workbench.panel<DebugTreeProtocol>({
    name: 'debug-tree',
    folder: 'debugger',
    title: 'Transaction Tree',
    load: () => import('./tree-panel'),
  });
  followSessions(workbench, () => tree.open(undefined, { beside: true, preserveFocus: true }));
  followDebuggableFile(workbench);

  workbench.command(
    'canton.debug',
    async (subject) => (await import('./launch')).startDebugging(workbench, subject),
    { needsTrust: true },
  );
  workbench.own(
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfiguration: async (folder, configuration) =>
        (await import('./launch')).completeConfiguration(workbench, folder, configuration),
    }),
  );
  workbench.own(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor: async (session) =>
        (await import('./adapter')).adapterFor(workbench, session),
    }),
  );
  workbench.own(
    vscode.languages.registerCodeLensProvider(DAML, {
      provideCodeLenses: async (document) => (await import('./daml-files')).codeLensesOf(document),
    }),
  );
  // The Daml extension colours these files itself.
  if (!vscode.extensions.getExtension(DAML_EXTENSION)) {
    const legend = new vscode.SemanticTokensLegend(TOKEN_TYPES);
    const provider: vscode.DocumentSemanticTokensProvider = {
      provideDocumentSemanticTokens: async (document) =>
        (await import('./daml-files')).coloursOf(document, legend),
    };
    workbench.own(vscode.languages.registerDocumentSemanticTokensProvider(DAML, provider, legend));
  }
}
