// What an exercise of the token standard's transfer interfaces says that it does.
import type { Identifier, Value } from '#proto/value';
import { partsOf, readTransfer, type Transfer } from './values';

const V1 = '55ba4deb0ad4662c4168b39859738a0e91388d252286480c7331b3f71a517281';
const V2 = '29317e3b7b165d2bbf16721bcca0ec4869e53eddb2738bddf790d61af28e0099';

/** Anyone can name a package, a module or a choice alike. A package id is the hash of its code. */
const PACKAGES = new Set([V1, V2]);

const ACTIONS = new Map<string, TokenMove['action']>([
  ['TransferFactory.TransferFactory_Transfer', 'transfer'],
  ['TransferInstruction.TransferInstruction_Accept', 'accept'],
  ['TransferInstruction.TransferInstruction_Reject', 'reject'],
  ['TransferInstruction.TransferInstruction_Withdraw', 'withdraw'],
]);

const OUTCOMES = new Map<string, TokenMove['outcome']>([
  ['TransferInstructionResult_Completed', 'completed'],
  ['TransferInstructionResult_Pending', 'pending'],
  ['TransferInstructionResult_Failed', 'failed'],
]);

export interface TokenMove {
  action: 'transfer' | 'accept' | 'reject' | 'withdraw';
  /** How the transfer stands afterwards. One that is rejected or withdrawn has failed. */
  outcome: 'completed' | 'pending' | 'failed';
  actors: string[];
  /** Absent where the offer that is answered is not at hand. */
  transfer?: Transfer;
}

export interface Exercised {
  interfaceId?: Identifier;
  choice: string;
  actingParties: string[];
  choiceArgument?: Value;
  exerciseResult?: Value;
}

/** `offered` is what the exercised contract offers, if that is known. */
export function moveOf(exercise: Exercised, offered?: Transfer): TokenMove | undefined {
  const { interfaceId, choice, actingParties: actors } = exercise;
  if (!interfaceId || !PACKAGES.has(interfaceId.packageId)) return undefined;
  const action = ACTIONS.get(`${interfaceId.entityName}.${choice}`);
  const output = partsOf(exercise.exerciseResult)[0]?.sum;
  const outcome = output?.case === 'variant' && OUTCOMES.get(output.value.constructor$);
  if (!action || !outcome) return undefined;
  if (action !== 'transfer') return { action, outcome, actors, transfer: offered };
  // Version 1 has the expected admin before it.
  const at = interfaceId.packageId === V1 ? 1 : 0;
  const transfer = readTransfer(partsOf(exercise.choiceArgument)[at]);
  return transfer && { action, outcome, actors, transfer };
}
