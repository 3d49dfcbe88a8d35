import * as vscode from 'vscode';
import type { ContractsProtocol } from '../../../webview/contracts/protocol';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import { toJsonText } from '../../core/base/json';
import * as contracts from '../../workflows/contracts';
import { listTemplates } from '../../workflows/packages';
import type { Handlers, Panel } from '../workbench/panel';
import { cancellation, type Workbench } from '../workbench/workbench';
import { exerciseOn } from './exercise';

export default function contractsPanel(
  panel: Panel<ContractsProtocol>,
  workbench: Workbench,
): Handlers<ContractsProtocol> {
  const node = async (name: string): Promise<Participant> =>
    (await workbench.network()).participant(name);
  // The page shows one scan until the next can replace it.
  const pagers = new Map<number, contracts.ContractPager>();

  return {
    range: async (participant, task) => contracts.historyRange(await node(participant), task),

    async hostOf(scope, task) {
      const { name } = await contracts.participantFor(await workbench.network(), scope, task);
      workbench.events.emit('viewedAsParty', { party: scope.viewAs });
      return name;
    },

    async types(participant, task) {
      const all = await listTemplates(await node(participant), task);
      return all.map(({ id, name, kind, packageName }) => ({ id, name, kind, packageName }));
    },

    async scan({ scanId, shownId, participant, filter, offset }, task) {
      for (const id of pagers.keys()) if (id !== shownId) pagers.delete(id);
      const pager = await contracts.ContractPager.open(
        await node(participant),
        filter,
        offset,
        task,
      );
      pagers.set(scanId, pager);
      return pager.scan((progress) => panel.emit('scanned', { scanId, ...progress }), task);
    },

    page({ scanId, index }, task) {
      const pager = pagers.get(scanId);
      if (!pager) throw cancellation();
      return pager.page(index, task);
    },

    changes: async ({ participant, filter, from, to }, task) =>
      contracts.contractChanges(await node(participant), { ...filter, from, to }, task),

    adjacent: async ({ participant, filter, from, direction }, task) =>
      contracts.adjacentOffset(await node(participant), filter, from, direction, task),

    life: async ({ participant, contractId, ...reader }, task) =>
      contracts.contractLife(await node(participant), contractId, reader, task),

    keyHistory: async ({ participant, contractId, viewAs }, task) =>
      contracts.keyHistory(await node(participant), { contractId }, { ...task, viewAs }),

    async copyDisclosure({ participant, contractId, viewAs }, task) {
      const disclosure = await contracts.disclosureOf(
        await node(participant),
        contractId,
        { viewAs },
        task,
      );
      await vscode.env.clipboard.writeText(toJsonText(disclosure, 2));
      vscode.window.setStatusBarMessage('Copied an entry for disclosedContracts', 4000);
    },

    async exercise({ participant, contractId, viewAs }, task) {
      const host = await node(participant);
      const { state, contract } = await contracts.contractLife(host, contractId, { viewAs }, task);
      if (state !== 'active') {
        throw new WorkbenchError(
          `This contract is ${state} by now, so no choice can be exercised on it.`,
        );
      }
      await exerciseOn(await workbench.network(), host, contract, viewAs, task);
    },
  };
}
