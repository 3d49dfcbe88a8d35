import type { SearchRequests } from '../../../webview/contracts/protocol';
import { searchContracts } from '../../workflows/contracts';
import type { Handlers } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';

const SHOWN = 8;

/** What a panel with a contract picker has to answer. */
export const searchHandlers = (workbench: Workbench): Handlers<{ requests: SearchRequests }> => ({
  searchContracts: async ({ participant, text }, task) =>
    searchContracts((await workbench.network()).participant(participant), text, SHOWN, task),
});
