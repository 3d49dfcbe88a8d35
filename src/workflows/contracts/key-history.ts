import type { CreatedEvent } from '#proto/ledger';
import type { Value } from '#proto/value';
import type { Participant } from '../../core/client';
import type { FromJsonOptions } from '../../daml/values/from-json';
import { valueToJson, type Json } from '../../daml/values/untyped';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { shortId } from '../../core/canton/ids';
import { contractsAt } from './active';
import { eventFormatOf, resolveType, type ContractFilter } from './filter';
import { contractEvents, historyRange, type LifeStep } from './history';
import { readEnds } from './life';
import { summaryOf } from '../../daml/values/summary';
import { contractView, templateIdOf } from './views';

const MAX_HOLDERS = 500;

/** A stretch of time in which a contract held the key. Several contracts may hold it at once. */
export interface KeyHolder {
  contractId: string;
  summary: string;
  from: LifeStep;
  /** Absent while it still holds the key. */
  until?: LifeStep;
}

export interface KeyHistory {
  participant: string;
  template: string;
  key: Json;
  holders: KeyHolder[];
  /** How many earlier holders are left out. */
  omitted: number;
  /** Set when holders that were archived up to this offset have been pruned. */
  prunedUpTo?: string;
}

/** The key of a contract, or one written as Daml JSON. */
export type KeyReference = { contractId: string } | { template: string; key: unknown };

/** Equal for equal keys, whatever their labels, scales and trailing `None` fields. */
function canonical(value: Value | undefined): unknown {
  const sum = value?.sum;
  switch (sum?.case) {
    case 'record': {
      const fields = sum.value.fields.map((field) => canonical(field.value));
      return fields.slice(0, fields.findLastIndex((field) => field !== null) + 1);
    }
    case 'optional':
      return sum.value.value ? [canonical(sum.value.value)] : null;
    case 'list':
      return sum.value.elements.map(canonical);
    case 'variant':
      return [sum.value.constructor$, canonical(sum.value.value)];
    case 'textMap':
      return sum.value.entries
        .map((each) => JSON.stringify([each.key, canonical(each.value)]))
        .sort();
    case 'genMap':
      return sum.value.entries
        .map((each) => JSON.stringify([canonical(each.key), canonical(each.value)]))
        .sort();
    case 'numeric':
      return sum.value.replace(/(\.\d*?)0*$/, '$1').replace(/\.$/, '');
    default:
      return valueToJson(value);
  }
}

const fingerprint = (key: Value | undefined): string => JSON.stringify(canonical(key));

type Options = Task & Pick<ContractFilter, 'viewAs'> & Pick<FromJsonOptions, 'partyOf'>;

async function keyOf(
  participant: Participant,
  reference: KeyReference,
  options: Options,
): Promise<{ template: string; key: Value }> {
  if ('contractId' in reference) {
    const { viewAs } = options;
    const { event } = await readEnds(participant, reference.contractId, { viewAs }, options);
    if (event.contractKey) return { template: templateIdOf(event), key: event.contractKey };
    throw inputError(
      `The contract ${shortId(event.contractId)} has no key.`,
      'Look at its life instead.',
    );
  }
  const { composeCommand, describeForm } = await import('../packages');
  const template = await resolveType(participant, 'template', reference.template, options);
  if (!(await describeForm(participant, template, undefined, options)).key) {
    throw inputError(`${reference.template} has no key.`, 'Name a template that declares one.');
  }
  const byKey = { template, key: reference.key, choice: 'Archive' };
  const { command } = await composeCommand(participant, byKey, options);
  return { template, key: (command.value as { contractKey: Value }).contractKey };
}

/** Which contracts have held a key, and when, oldest first. */
export async function keyHistory(
  participant: Participant,
  reference: KeyReference,
  options: Options = {},
): Promise<KeyHistory> {
  const { template, key } = await keyOf(participant, reference, options);
  const wanted = fingerprint(key);
  const format = await eventFormatOf(participant, { viewAs: options.viewAs, template }, options);
  const range = await historyRange(participant, options);
  const holders: KeyHolder[] = [];
  let omitted = 0;
  const holding = (id: string): KeyHolder | undefined =>
    holders.findLast(({ contractId, until }) => contractId === id && !until);
  const arrive = (event: CreatedEvent, from: LifeStep): void => {
    const { contractId, contractKey } = event;
    if (fingerprint(contractKey) !== wanted || holding(contractId)) return;
    holders.push({ contractId, summary: summaryOf(contractView(event).argument), from });
    if (holders.length > MAX_HOLDERS) omitted += holders.splice(0, 1).length;
  };

  for await (const { event, synchronizerId } of contractsAt(
    participant,
    format,
    range.first,
    options,
  )) {
    arrive(event, { kind: 'created', offset: event.offset.toString(), synchronizerId });
  }
  for await (const events of contractEvents(participant, format, range, options)) {
    for (const { contractId, step, created } of events) {
      if (created) arrive(created, step);
      const holder =
        step.kind === 'archived' || step.kind === 'purged' ? holding(contractId) : undefined;
      if (holder) holder.until = step;
    }
  }
  const prunedUpTo = range.first > 0n ? range.first.toString() : undefined;
  return {
    participant: participant.name,
    template,
    key: valueToJson(key),
    holders,
    omitted,
    prunedUpTo,
  };
}
