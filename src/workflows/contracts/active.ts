import type { EventFormat } from '#proto/ledger';
import type { Participant } from '../../core/client';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { contractIdParts, shortId } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { entriesAt } from './entries';
import { eventFormatOf, matcherOf, type ContractFilter } from './filter';
import { contractEvents, historyRange, offsetIn } from './history';
import {
  contractRow,
  type ContractRow,
  contractView,
  type ContractView,
  type PlacedContract,
  type Placement,
} from './views';

/** The contracts that are active or in flight at an offset. */
export async function* contractsAt(
  participant: Participant,
  eventFormat: EventFormat,
  activeAtOffset: bigint,
  { signal }: Task = {},
): AsyncGenerator<PlacedContract> {
  for await (const { contract } of entriesAt(participant, eventFormat, activeAtOffset, {
    signal,
  })) {
    if (contract) yield contract;
  }
}

export interface ContractListing {
  participant: string;
  offset: string;
  contracts: (ContractView & Placement)[];
  /** More match than `limit`. */
  partial: boolean;
}

export async function listContracts(
  participant: Participant,
  { offset: wanted, limit, ...filter }: ContractFilter & { offset?: bigint; limit: number },
  task: Task = {},
): Promise<ContractListing> {
  const offset = offsetIn(await historyRange(participant, task), wanted);
  const format = await eventFormatOf(participant, filter, task);
  const matches = matcherOf(filter);
  const contracts: ContractListing['contracts'] = [];
  const listing = { participant: participant.name, offset: offset.toString(), contracts };
  for await (const { event, ...placement } of contractsAt(participant, format, offset, task)) {
    if (!matches(event)) continue;
    if (contracts.length === limit) return { ...listing, partial: true };
    contracts.push({ ...contractView(event), ...placement });
  }
  return { ...listing, partial: false };
}

/** The first few active contracts that hold the words, for picking among them. */
export async function searchContracts(
  participant: Participant,
  text: string,
  limit: number,
  task: Task = {},
): Promise<{ rows: ContractRow[]; partial: boolean }> {
  const { end } = await historyRange(participant, task);
  const format = await eventFormatOf(participant, {}, task);
  const matches = matcherOf({ text });
  const rows: ContractRow[] = [];
  for await (const contract of contractsAt(participant, format, end, task)) {
    if (contract.inFlight || !matches(contract.event)) continue;
    if (rows.length === limit) return { rows, partial: true };
    rows.push(contractRow(contract));
  }
  return { rows, partial: false };
}

/** Those of the contracts that are active or in flight at the offset, by id. */
export async function lookUpContracts(
  participant: Participant,
  format: EventFormat,
  offset: bigint,
  ids: ReadonlySet<string>,
  task: Task = {},
): Promise<Map<string, PlacedContract>> {
  const found = new Map<string, PlacedContract>();
  if (ids.size === 0) return found;
  for await (const contract of contractsAt(participant, format, offset, task)) {
    if (ids.has(contract.event.contractId)) found.set(contract.event.contractId, contract);
    if (found.size === ids.size) break;
  }
  return found;
}

/** The contracts as they are now, with their blobs. Each must be active and on a synchronizer. */
export async function requireActive(
  participant: Participant,
  ids: readonly string[],
  task: Task = {},
): Promise<PlacedContract[]> {
  if (ids.length === 0) throw inputError('No contract is named.', 'Give at least one contract id.');
  const wanted = new Set(ids);
  const { end } = await historyRange(participant, task);
  const format = await eventFormatOf(participant, {}, { ...task, withBlobs: true });
  const found = await lookUpContracts(participant, format, end, wanted, task);
  return [...wanted].map((id) => {
    const contract = found.get(id);
    if (contract && !contract.inFlight) return contract;
    throw contract
      ? new WorkbenchError(`The contract ${shortId(id)} is in flight between synchronizers.`, {
          code: 'CONTRACT_IN_FLIGHT',
          wayOut: 'Complete its reassignment first.',
        })
      : new WorkbenchError(`The contract ${shortId(id)} is not active on ${participant.name}.`, {
          code: 'CONTRACT_NOT_ACTIVE',
          wayOut: 'Look at its life, or choose the participant of one of its stakeholders.',
        });
  });
}

const WHOLE_ID = /^(?:00[0-9a-f]{136}|01[0-9a-f]{88,}|00[0-9a-f]{138,})$/;

async function* knownIds(participant: Participant, task: Task): AsyncGenerator<string> {
  const range = await historyRange(participant, task);
  const format = { ...(await eventFormatOf(participant, {}, task)), verbose: false };
  for await (const { event } of contractsAt(participant, format, range.first, task)) {
    yield event.contractId;
  }
  for await (const events of contractEvents(participant, format, range, { signal: task.signal })) {
    for (const { contractId, created } of events) if (created) yield contractId;
  }
}

/** Whole ids for what a user typed: each an id or its start, of a contract active or not, or disclosed. */
export async function resolveContractIds(
  participant: Participant,
  references: readonly string[],
  { disclosedIds = [], ...task }: Task & { disclosedIds?: string[] } = {},
): Promise<string[]> {
  const wanted = references.map((reference) => {
    const parts = contractIdParts(reference);
    if (!parts) {
      throw inputError(
        `"${reference.slice(0, 80)}" is not a contract id.`,
        'Give the id, or at least its first six digits.',
      );
    }
    const { start, end } = parts;
    const words = `with ${start}${end && ` (…${end})`}`;
    return { start, end, words, id: !end && WHOLE_ID.test(start) ? start : undefined };
  });
  const short = wanted.filter(({ id }) => !id);
  const offer = (id: string): void => {
    for (const each of short) {
      if (!id.startsWith(each.start) || !id.endsWith(each.end)) continue;
      if ((each.id ??= id) !== id) {
        throw inputError(`Several contract ids start ${each.words}.`, 'Give more of the id.');
      }
    }
  };
  disclosedIds.forEach(offer);
  for await (const id of short.length > 0 ? knownIds(participant, task) : []) offer(id);
  return wanted.map(({ id, words }) => {
    if (id) return id;
    throw inputError(
      `${participant.name} knows no contract whose id starts ${words}.`,
      'Check the id, or choose the participant of one of its stakeholders.',
    );
  });
}
