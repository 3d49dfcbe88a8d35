import * as vscode from 'vscode';
import { VERBS } from '../../../webview/repair/operations';
import type { RepairProtocol } from '../../../webview/repair/protocol';
import { reassignmentsInFlight } from '../../workflows/reassignments';
import * as repairs from '../../workflows/repair';
import { workbenchHome } from '../../networks/host/home';
import { consentTo } from '../workbench/consent';
import type { Handlers, Panel } from '../workbench/panel';
import { cancellation, type Workbench } from '../workbench/workbench';
import { searchHandlers } from '../contracts/contract-search';

const FILTERS = { 'Active contracts': ['gz'] };

async function fileToWrite(name: string): Promise<string> {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, name);
  const file = await vscode.window.showSaveDialog({
    title: 'Export Contracts',
    defaultUri,
    filters: FILTERS,
  });
  if (!file) throw cancellation();
  return file.fsPath;
}

export default function repairPanel(
  _panel: Panel<RepairProtocol>,
  workbench: Workbench,
): Handlers<RepairProtocol> {
  return {
    ...searchHandlers(workbench),

    async status(participant, task) {
      const network = await workbench.network();
      const connections = await repairs.connectionsOf(network.participant(participant), task);
      const disconnected = connections
        .filter(({ connected }) => !connected)
        .map(({ alias }) => alias);
      return { disconnected, saved: await repairs.savedExports(workbenchHome(), network.name) };
    },

    inFlight: async (_none, task) => reassignmentsInFlight(await workbench.network(), task),

    async pickFile() {
      const [file] =
        (await vscode.window.showOpenDialog({ title: 'Import Contracts', filters: FILTERS })) ?? [];
      if (!file) throw cancellation();
      return file.fsPath;
    },

    plan: async (request, task) => repairs.planRepair(await workbench.network(), request, task),

    async apply({ request, plan }, task) {
      const network = await workbench.network();
      if (request.operation === 'export') {
        const file = await fileToWrite(`${plan.participant}.acs.gz`);
        const { outcome } = await repairs.exportContracts(network, request, file, task);
        return { outcome, reconnected: [] };
      }
      const detail = [...plan.cautions, ...repairs.procedureOf(plan)].join('\n\n');
      const consent = await consentTo(workbench, network, 'repair', {
        question: plan.effect,
        detail,
        action: VERBS[request.operation],
      });
      task.progress('Checking that the effect is the same');
      return repairs.applyRepair(network, request, {
        ...task,
        ...consent,
        digest: plan.digest,
        home: workbenchHome(),
      });
    },

    async reconnect(participant, task) {
      await repairs.reconnectAll((await workbench.network()).participant(participant), task);
    },
  };
}
