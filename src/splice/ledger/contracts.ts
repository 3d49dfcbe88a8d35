import type { CreatedEvent } from '#proto/ledger';
import { microsOf } from '../../core/base/time';
import type { Ref } from '../../daml/lf/ast';
import { recordToJson } from '../../daml/values/untyped';
import type { Payloads, Template } from './templates';

export interface Contract<Name extends Template = Template> {
  template: Name;
  templateId: Ref;
  packageName: string;
  contractId: string;
  payload: Payloads[Name];
  createdEventBlob: Uint8Array;
  createdAt: bigint;
  synchronizerId: string;
}

export const contractOf = (event: CreatedEvent, synchronizerId: string): Contract => ({
  template: event.templateId!.entityName as Template,
  templateId: event.templateId!,
  packageName: event.packageName,
  contractId: event.contractId,
  payload: recordToJson(event.createArguments!) as Payloads[Template],
  createdEventBlob: event.createdEventBlob,
  createdAt: microsOf(event.createdAt!),
  synchronizerId,
});

export const idsOf = (contracts: Contract[]): string[] => contracts.map((each) => each.contractId);

/** What one read found, oldest first. */
export class Contracts {
  constructor(protected readonly found: Contract[]) {}

  all<Name extends Template>(template: Name): Contract<Name>[] {
    return this.found.filter((each) => each.template === template) as Contract<Name>[];
  }

  byId<Name extends Template>(
    template: Name,
    contractId: string | null | undefined,
  ): Contract<Name> | undefined {
    return this.all(template).find((each) => each.contractId === contractId);
  }
}
