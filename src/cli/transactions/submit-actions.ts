import { readJsonInput } from '../../core/base/files';
import { readTransaction, refuseStartOfUpdateId } from '../../core/client/read-transaction';
import { readCommands } from '../../workflows/commands';
import { hostOf, resolveParty } from '../../workflows/parties';
import { submit as submitCommands } from '../../workflows/transactions';
import { transactionView } from '../../workflows/trees';
import type { Action } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import { transactionText } from '../trees/text';
import type * as commands from './commands';

export const submit: Action<typeof commands.submit> = async ({ options, ...task }, file) => {
  const json = await readJsonInput(file);
  return withNetwork(options, async (network) => {
    const read = { ...task, participant: options.participant, actAs: options.actAs, what: file };
    const { participant, commands } = await readCommands(network, json, read);
    const view = transactionView(await submitCommands(participant, commands, task));
    return { json: view, text: transactionText(view) };
  });
};

export const show: Action<typeof commands.show> = ({ options, ...task }, update) => {
  refuseStartOfUpdateId(update);
  return withNetwork(options, async (network) => {
    const parties = options.as ? [await resolveParty(network, options.as, task)] : [];
    const participant = options.as
      ? await hostOf(network, parties, options.participant, task)
      : network.participant(options.participant);
    const at = /^\d{1,18}$/.test(update) ? { offset: BigInt(update) } : { updateId: update };
    const view = transactionView(await readTransaction(participant, at, { ...task, parties }));
    return { json: view, text: transactionText(view) };
  });
};
