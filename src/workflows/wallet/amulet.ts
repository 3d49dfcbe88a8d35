// Taps and preapprovals. The token standard has neither: they are Canton Coin's own.
import * as z from 'zod/mini';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { tryInstant } from '../../core/base/time';
import { hintOf } from '../../core/canton/ids';
import { eventsOf } from '../../core/client/read-transaction';
import { recordToJson } from '../../daml/values/untyped';
import { contractsAt, historyRange } from '../contracts';
import { ledgerNow } from '../simulator';
import { requireAmount } from './amounts';
import type { Owner } from './owner';
import type { Plan } from './plan';
import { hasValidator, Registry, validatorAt, validatorParty } from './registry';

const RULES = '#splice-amulet:Splice.AmuletRules:AmuletRules';
const PREAPPROVAL = '#splice-amulet:Splice.AmuletRules:TransferPreapproval';
const PROPOSAL = '#splice-wallet:Splice.Wallet.TransferPreapproval:TransferPreapprovalProposal';

const scanned = z.object({
  contract: z.object({
    contract_id: z.string(),
    created_event_blob: z.string(),
    payload: z.object({ opensAt: z.optional(z.string()) }),
  }),
  domain_id: z.string(),
});
const rulesAnswer = z.object({ amulet_rules: scanned });
const roundsAnswer = z.object({ open_mining_rounds: z.array(scanned) });

export type Preapproval =
  { state: 'none' | 'proposed' } | { state: 'active'; contractId: string; expiresAt: string };

/** Mints `amount` coins. Only a development network allows it. */
export async function planTap(owner: Owner, amount: string, task: Task = {}): Promise<Plan> {
  requireAmount(amount);
  const { party: receiver, participant } = owner;
  const validator = validatorAt(participant);
  const scan = <Answer>(path: string, answer: z.ZodMiniType<Answer>): Promise<Answer> =>
    validator.call(`/v0/scan-proxy/${path}`, undefined, answer, { signal: task.signal });
  const { amulet_rules: rules } = await scan('amulet-rules', rulesAnswer);
  const { open_mining_rounds: rounds } = await scan('open-and-issuing-mining-rounds', roundsAnswer);
  const now = await ledgerNow(participant.network, task);
  const opening = ({ contract }: typeof rules): bigint =>
    tryInstant(contract.payload.opensAt ?? '') ?? now + 1n;
  const round = rounds
    .filter((each) => opening(each) <= now)
    .sort((a, b) => Number(opening(a) - opening(b)))
    .at(-1);
  if (!round) {
    throw new WorkbenchError('No mining round is open, and a tap needs one.', {
      wayOut: 'If the network has just started, try again soon.',
    });
  }
  const ExerciseCommand = {
    templateId: RULES,
    contractId: rules.contract.contract_id,
    choice: 'AmuletRules_DevNet_Tap',
    choiceArgument: { receiver, amount, openRound: round.contract.contract_id },
  };
  const disclosedContracts = [rules, round].map(({ contract, domain_id: synchronizerId }) => ({
    contractId: contract.contract_id,
    createdEventBlob: contract.created_event_blob,
    synchronizerId,
  }));
  return { owner, command: { ExerciseCommand }, disclosedContracts };
}

/** `undefined` where the party's participant has no validator to give one. */
export async function preapprovalOf(
  { party, participant }: Owner,
  task: Task = {},
): Promise<Preapproval | undefined> {
  if (!hasValidator(participant)) return undefined;
  const { end } = await historyRange(participant, task);
  const now = await ledgerNow(participant.network, task);
  const format = eventsOf([party], { templates: [PREAPPROVAL, PROPOSAL] });
  let found: Preapproval = { state: 'none' };
  for await (const { event } of contractsAt(participant, format, end, task)) {
    const { receiver, expiresAt } = recordToJson(event.createArguments!) as {
      receiver: string;
      expiresAt?: string;
    };
    if (receiver !== party) continue;
    if (expiresAt === undefined) found = { state: 'proposed' };
    else if (tryInstant(expiresAt)! > now)
      return { state: 'active', contractId: event.contractId, expiresAt };
  }
  return found;
}

/** Asks the party's validator to let anyone pay it Canton Coin in one step. */
export async function planPreapproval(owner: Owner, task: Task = {}): Promise<Plan> {
  const { party: receiver, participant } = owner;
  const provider = await validatorParty(participant, task);
  const { state } = (await preapprovalOf(owner, task))!;
  if (state !== 'none') {
    throw inputError(
      `${hintOf(receiver)} has ${state === 'active' ? 'a' : 'proposed a'} preapproval already.`,
      state === 'active' ? 'Its validator renews it.' : 'Wait for its validator to accept it.',
    );
  }
  const expectedDso = await Registry.of(participant).admin(task);
  const CreateCommand = {
    templateId: PROPOSAL,
    createArguments: { receiver, provider, expectedDso },
  };
  return { owner, command: { CreateCommand } };
}

export async function planPreapprovalEnd(owner: Owner, task: Task = {}): Promise<Plan> {
  const preapproval = await preapprovalOf(owner, task);
  if (preapproval?.state !== 'active') {
    throw inputError(
      `${hintOf(owner.party)} has no preapproval in force.`,
      'Payments to it wait as offers already.',
    );
  }
  const ExerciseCommand = {
    templateId: PREAPPROVAL,
    contractId: preapproval.contractId,
    choice: 'TransferPreapproval_Cancel',
    choiceArgument: { p: owner.party },
  };
  return { owner, command: { ExerciseCommand } };
}
