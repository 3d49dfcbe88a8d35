// A wallet's step is one command, which goes the way of any other.
import type { Task } from '../../core/base/task';
import { readCommands, type PreparedDocument } from '../commands';
import { committedMoves, moveInWords, type Transfer } from '../token-standard';
import { prepareTransaction, submit } from '../transactions';
import type { Owner } from './owner';
import type { ChoiceContext } from './registry';

export interface Plan {
  owner: Owner;
  /** As the JSON Ledger API writes a command. */
  command: object;
  disclosedContracts?: ChoiceContext['disclosedContracts'];
  /** The offer that it answers. */
  offer?: Transfer & { contractId: string };
}

export interface Committed {
  updateId: string;
  offset: string;
  /** Its transfer as a sentence, if it holds one. */
  summary?: string;
}

export type Sent = { committed: Committed } | { prepared: PreparedDocument };

/** Submits for a local party. For an external one it only prepares: review and signing come next. */
export async function sendPlan(
  { owner, command, disclosedContracts = [], offer }: Plan,
  task: Task = {},
): Promise<Sent> {
  const { party, participant, external } = owner;
  const { commands } = await readCommands(
    participant.network,
    { actAs: [party], commands: [command], disclosedContracts },
    { ...task, participant: participant.name, what: "The wallet's command" },
  );
  if (external) return { prepared: await prepareTransaction(participant, commands, task) };
  const { updateId, offset, events } = await submit(participant, commands, task);
  const [move] = committedMoves(events, offer && new Map([[offer.contractId, offer]])).values();
  const summary = move && `${moveInWords(move)}.`;
  return { committed: { updateId, offset: offset.toString(), summary } };
}
