// What the walkthrough's transfers need: a bank, a recipient, and something to transfer.
import type { Participant } from '../../core/client';
import type { Json } from '../../daml/values/untyped';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { composeCommand, uploadDar, SAMPLE_TEMPLATE, sampleDar } from '../packages';
import { allocateLocalParty, hostOf, listParties, type PartyContext } from '../parties';
import { submit } from '../transactions';
import { transactionView } from '../trees';

export interface Cast {
  bank: string;
  owner: string;
  bob: string;
}

export interface Stage extends Cast {
  participant: Participant;
}

const gold = ({ bank, owner }: Cast): Json => ({
  issuer: bank,
  owner,
  name: 'Gold',
  quantity: '100',
});

/** Commands in the JSON API's form. */
export const issuing = (cast: Cast): Json => ({
  actAs: [cast.bank],
  commands: [{ CreateCommand: { templateId: SAMPLE_TEMPLATE, createArguments: gold(cast) } }],
});

/** Transfers more than there is, and needs no contract on the ledger. */
export const overspending = (cast: Cast): Json => ({
  actAs: [cast.bank, cast.owner],
  commands: [
    {
      CreateAndExerciseCommand: {
        templateId: SAMPLE_TEMPLATE,
        createArguments: gold(cast),
        choice: 'Transfer',
        choiceArgument: { newOwner: cast.bob, amount: '500' },
      },
    },
  ],
});

/** The owner is `preferred` if its key is held here, else any such party. Safe to repeat. */
export async function setStage(
  context: PartyContext,
  preferred: string | undefined,
  task: Task = {},
): Promise<Stage> {
  const own = (await listParties(context, task)).filter((each) => each.external && each.canSign);
  const owner = (own.find(({ party }) => party === preferred) ?? own.at(0))?.party;
  if (!owner) {
    throw new WorkbenchError('This step needs an external party of your own.', {
      code: 'NO_OWN_PARTY',
      wayOut: 'Onboard one first.',
    });
  }
  const participant = await hostOf(context.network, [owner], undefined, task);
  await uploadDar(participant, sampleDar().bytes, task);
  const bank = await allocateLocalParty(participant, 'Bank', task);
  const bob = await allocateLocalParty(participant, 'Bob', task);
  return { participant, bank, owner, bob };
}

/** The bank issues 100 Gold to the owner; gives the contract's id. */
export async function issueGold(stage: Stage, task: Task = {}): Promise<string> {
  const { participant, bank } = stage;
  const command = await composeCommand(
    participant,
    { template: SAMPLE_TEMPLATE, payload: gold(stage) },
    task,
  );
  const transaction = await submit(participant, { actAs: [bank], commands: [command] }, task);
  return transactionView(transaction).roots[0].contractId ?? '';
}
