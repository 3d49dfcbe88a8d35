import { readJsonInput } from '../../core/base/files';
import { hostOf, resolveParty } from '../../workflows/parties';
import { readCommands } from '../../workflows/commands';
import { readTransaction, refuseStartOfUpdateId } from '../../core/client/read-transaction';
import { submit } from '../../workflows/transactions';
import { transactionView } from '../../workflows/trees';
import type { Invocation, Outcome } from '../shared/action';
import { withNetwork, type ParticipantOptions } from '../shared/open-network';
import { transactionText } from '../trees/text';

export async function submitFile(
  { options, ...task }: Invocation<ParticipantOptions & { actAs?: string[] }>,
  file: string,
): Promise<Outcome> {
  const json = await readJsonInput(file);
  return withNetwork(options, async (network) => {
    const read = { ...task, participant: options.participant, actAs: options.actAs, what: file };
    const { participant, commands } = await readCommands(network, json, read);
    const view = transactionView(await submit(participant, commands, task));
    return { json: view, text: transactionText(view) };
  });
}

export function show(
  { options, ...task }: Invocation<ParticipantOptions & { as?: string }>,
  update: string,
): Promise<Outcome> {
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
}
