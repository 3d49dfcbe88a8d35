import { StateService, type CreatedEvent } from '#proto/ledger';
import type { Participant } from '../../core/client';
import type { TemplateSummary } from '../../daml/values/description';
import { recordToJson, type Json } from '../../daml/values/untyped';
import type { Task } from '../../core/base/task';
import { clipped, withoutPadding } from '../../core/base/words';
import { hintOf } from '../../core/canton/ids';
import { eventsOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';

const MAX_CHOICES = 200;
const MAX_SUMMARY = 80;

export interface ContractChoices {
  contracts: { contractId: string; summary: string }[];
  /** There are more than these. */
  partial: boolean;
}

function leavesOf(value: Json): string[] {
  if (value === null) return [];
  if (typeof value === 'object') return Object.values(value).flatMap(leavesOf);
  return [withoutPadding(hintOf(String(value)))];
}

function summaryOf({ createArguments, interfaceViews }: CreatedEvent): string {
  const fields = interfaceViews[0]?.viewValue ?? createArguments;
  const text = leavesOf(fields ? recordToJson(fields) : null).join(', ');
  return clipped(text, MAX_SUMMARY);
}

/** Active contracts of a template or interface, each in a few words, for picking one. */
export async function contractChoices(
  participant: Participant,
  { id, kind }: Pick<TemplateSummary, 'id' | 'kind'>,
  parties: readonly string[],
  { signal }: Task = {},
): Promise<ContractChoices> {
  const readers = parties.length > 0 ? parties : await readableParties(participant, { signal });
  const eventFormat = eventsOf(readers, {
    [kind === 'interface' ? 'interfaces' : 'templates']: [id],
  });

  const state = participant.ledger.service(StateService);
  const { offset: activeAtOffset } = await state.getLedgerEnd({}, { signal });
  const contracts: ContractChoices['contracts'] = [];
  for await (const { contractEntry } of state.getActiveContracts(
    { activeAtOffset, eventFormat },
    { signal },
  )) {
    const event = contractEntry.case === 'activeContract' && contractEntry.value.createdEvent;
    if (!event) continue;
    if (contracts.length === MAX_CHOICES) return { contracts, partial: true };
    contracts.push({ contractId: event.contractId, summary: summaryOf(event) });
  }
  return { contracts, partial: false };
}
