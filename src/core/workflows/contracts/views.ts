// Contracts as plain data, for panels and JSON output.
import type { CreatedEvent } from '#proto/ledger';
import { qualifiedName } from '../../daml/lf/lookup';
import { recordToJson, valueToJson, type Json } from '../../daml/values/untyped';
import { isWholeId } from '../../ids';
import { clipped, hintOf, shortId, withoutPadding } from '../../text';
import { formatTimestamp } from '../../time';

const MAX_SUMMARY = 160;

/** Where a contract is at some offset. */
export interface Placement {
  synchronizerId: string;
  reassignmentCounter: string;
  /** Set while it has left `synchronizerId` and has not arrived. */
  inFlight?: { reassignmentId: string; target: string };
}

export interface PlacedContract extends Placement {
  event: CreatedEvent;
}

export interface ContractView {
  contractId: string;
  /** `Module:Name` */
  template: string;
  packageId: string;
  packageName: string;
  signatories: string[];
  observers: string[];
  createdAt?: string;
  argument: Json;
  key?: Json;
  /** When it was read through an interface. */
  interfaceView?: Json;
}

/** A contract in a list. Its size does not depend on its payload's. */
export interface ContractRow extends Placement {
  contractId: string;
  template: string;
  packageName: string;
  signatories: string[];
  summary: string;
  /** Where it became active on its synchronizer. */
  offset: string;
}

export function contractView(event: CreatedEvent): ContractView {
  const { contractId, templateId, packageName, signatories, observers, contractKey } = event;
  const view = event.interfaceViews[0]?.viewValue;
  return {
    contractId,
    template: templateId ? qualifiedName(templateId) : '',
    packageId: templateId?.packageId ?? '',
    packageName,
    signatories,
    observers,
    createdAt: formatTimestamp(event.createdAt),
    argument: event.createArguments ? recordToJson(event.createArguments) : {},
    key: contractKey && valueToJson(contractKey),
    interfaceView: view && recordToJson(view),
  };
}

function briefly(value: Json): string {
  if (value === null) return 'None';
  if (Array.isArray(value)) return `[${value.slice(0, 20).map(briefly).join(', ')}]`;
  if (typeof value === 'object') return `{${summaryOf(value)}}`;
  const text = String(value) || '""';
  if (isWholeId(text)) return hintOf(text);
  if (/^[0-9a-f]{64,}$/.test(text)) return shortId(text);
  return withoutPadding(text.slice(0, MAX_SUMMARY));
}

/** A value on one line, such as `owner: alice, quantity: 10.0`. */
export function summaryOf(value: Json): string {
  const isRecord = value !== null && typeof value === 'object' && !Array.isArray(value);
  const text = isRecord
    ? Object.entries(value)
        .slice(0, 20)
        .map(([name, field]) => `${name}: ${briefly(field)}`)
        .join(', ')
    : briefly(value);
  const line = text.replace(/\s+/g, ' ');
  return clipped(line, MAX_SUMMARY);
}

export function contractRow({ event, ...placement }: PlacedContract): ContractRow {
  const { contractId, template, packageName, signatories, argument, interfaceView } =
    contractView(event);
  const summary = summaryOf(interfaceView ?? argument);
  const offset = event.offset.toString();
  return { contractId, template, packageName, signatories, summary, offset, ...placement };
}

export const stakeholdersOf = ({ signatories, observers }: CreatedEvent): string[] => [
  ...signatories,
  ...observers,
];

/** `#package-name:Module:Name`, which stands for every version of the template. */
export const templateIdOf = ({ packageName, templateId }: CreatedEvent): string =>
  `#${packageName}:${templateId ? qualifiedName(templateId) : ''}`;
