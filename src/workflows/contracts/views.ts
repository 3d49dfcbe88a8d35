// Contracts as plain data, for panels and JSON output.
import type { CreatedEvent } from '#proto/ledger';
import { qualifiedName } from '../../daml/lf/lookup';
import { summaryOf } from '../../daml/values/summary';
import { recordToJson, valueToJson, type Json } from '../../daml/values/untyped';
import { formatTimestamp } from '../../core/base/time';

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
