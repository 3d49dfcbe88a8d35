// Paying, and answering offers, through the token standard's interfaces.
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { DAY, formatInstant, MINUTE } from '../../core/base/time';
import { contractIdParts, hintOf } from '../../core/canton/ids';
import { ledgerNow } from '../simulator';
import { amountInWords, type Instrument } from '../token-standard';
import { amountOf, requireAmount, unitsOf } from './amounts';
import { readWallet, tokenContracts } from './holdings';
import { walletParty, type Owner } from './owner';
import type { Plan } from './plan';
import { Registry } from './registry';
import { FACTORY, INSTRUCTION, REASON, type Holding, type Offer } from './views';

/** As many as Amulet takes. Giving more than are needed merges them, and covers a registry's fees. */
const MAX_INPUTS = 100;
/** A transfer must have been requested in the ledger's past, and clocks differ. */
const CLOCK_ALLOWANCE = MINUTE;
const EMPTY = { values: {} };

const CHOICES = { accept: 'Accept', reject: 'Reject', withdraw: 'Withdraw' };

export type Answer = keyof typeof CHOICES;

export interface TransferRequest {
  to: string;
  amount: string;
  /** Its id. Unless given, the only one that the sender holds of the registry's. */
  instrument?: string;
  /** Unless given, the registry's. */
  admin?: string;
  reason?: string;
  /** In microseconds: how long an offer stays open. A day unless given. */
  validFor?: bigint;
  /** The address of a registry other than Canton Coin's. */
  registry?: string;
}

function soleInstrument(holdings: Holding[], party: string): string {
  const ids = [...new Set(holdings.map(({ instrument }) => instrument.id))];
  if (ids.length === 1) return ids[0];
  throw ids.length === 0
    ? inputError(`${hintOf(party)} holds nothing to pay with.`, 'Tap some coin first.')
    : inputError(`${hintOf(party)} holds several instruments.`, `Name one of: ${ids.join(', ')}.`);
}

function inputsFor(
  amount: string,
  instrument: Instrument,
  held: Holding[],
  party: string,
): string[] {
  const free = held
    .filter((each) => !each.locked && each.instrument.id === instrument.id)
    .sort((a, b) => Number(unitsOf(b.amount) - unitsOf(a.amount)));
  const inputs = free.slice(0, MAX_INPUTS);
  const total = inputs.reduce((sum, each) => sum + unitsOf(each.amount), 0n);
  if (total >= unitsOf(amount)) return inputs.map(({ contractId }) => contractId);
  const [has, isCut] = [amountInWords(amountOf(total), instrument), free.length > inputs.length];
  const where = isCut ? `in its ${MAX_INPUTS} largest holdings` : 'free';
  throw new WorkbenchError(`${hintOf(party)} has ${has} ${where}, which is less than ${amount}.`, {
    code: 'INSUFFICIENT_FUNDS',
    wayOut: isCut ? 'Pay in parts.' : 'Pay less, tap more, or withdraw an offer that locks some.',
  });
}

export async function planTransfer(
  owner: Owner,
  request: TransferRequest,
  task: Task = {},
): Promise<Plan> {
  const { party: sender, participant } = owner;
  const { amount, reason, validFor = DAY } = request;
  requireAmount(amount);
  const registry = Registry.of(participant, request.registry);
  if (request.admin) await registry.requireAdmin(request.admin, task);
  const [receiver, admin, now, { holdings }] = await Promise.all([
    walletParty(participant.network, request.to, task),
    request.admin ?? registry.admin(task),
    ledgerNow(participant.network, task),
    tokenContracts(participant, [sender], task),
  ]);
  const held = holdings.filter((each) => each.owner === sender && each.instrument.admin === admin);
  const instrumentId = { admin, id: request.instrument ?? soleInstrument(held, sender) };
  const transfer = {
    sender,
    receiver,
    amount,
    instrumentId,
    requestedAt: formatInstant(now - CLOCK_ALLOWANCE),
    executeBefore: formatInstant(now + validFor),
    inputHoldingCids: inputsFor(amount, instrumentId, held, sender),
    meta: reason ? { values: { [REASON]: reason } } : EMPTY,
  };
  const argumentWith = (context: unknown): object => ({
    expectedAdmin: admin,
    transfer,
    extraArgs: { context, meta: EMPTY },
  });
  const { factoryId, choiceContext } = await registry.transferFactory(argumentWith(EMPTY), task);
  const ExerciseCommand = {
    templateId: FACTORY,
    contractId: factoryId,
    choice: 'TransferFactory_Transfer',
    choiceArgument: argumentWith(choiceContext.choiceContextData),
  };
  return {
    owner,
    command: { ExerciseCommand },
    disclosedContracts: choiceContext.disclosedContracts,
  };
}

function findOffer(offers: Offer[], party: string, answer: Answer, reference?: string): Offer {
  const side = answer === 'withdraw' ? 'sender' : 'receiver';
  const parts = reference === undefined ? { start: '', end: '' } : contractIdParts(reference);
  const fitting = offers.filter(
    ({ contractId: id, [side]: own }) =>
      own === party && parts && id.startsWith(parts.start) && id.endsWith(parts.end),
  );
  if (fitting.length === 1) return fitting[0];
  const named = reference === undefined ? '' : ` whose id starts with ${reference.slice(0, 20)}`;
  const count = fitting.length === 0 ? 'no pending offer' : 'several pending offers';
  throw inputError(
    `${hintOf(party)} is the ${side} of ${count}${named}.`,
    '`wallet offers` lists them, with their ids.',
  );
}

/** `offer` is a contract id or its start, and may be left out where only one fits. */
export async function planAnswer(
  owner: Owner,
  request: { answer: Answer; offer?: string; registry?: string },
  task: Task = {},
): Promise<Plan> {
  const { answer } = request;
  const { offers } = await readWallet(owner, task);
  const offer = findOffer(offers, owner.party, answer, request.offer);
  const { contractId, instrument } = offer;
  const registry = Registry.of(owner.participant, request.registry);
  await registry.requireAdmin(instrument.admin, task);
  const { choiceContextData: context, disclosedContracts } = await registry.answerContext(
    contractId,
    answer,
    task,
  );
  const ExerciseCommand = {
    templateId: INSTRUCTION,
    contractId,
    choice: `TransferInstruction_${CHOICES[answer]}`,
    choiceArgument: { extraArgs: { context, meta: EMPTY } },
  };
  return { owner, command: { ExerciseCommand }, disclosedContracts, offer };
}
