// Contracts as Scan and the validator write them.
import { toBase64 } from '../../core/base/bytes';
import { formatInstant } from '../../core/base/time';
import { formatRef } from '../../daml/lf/lookup';
import type { Contract } from '../ledger/contracts';

export const contractJson = (contract: Contract): object => ({
  template_id: formatRef(contract.templateId),
  contract_id: contract.contractId,
  payload: contract.payload,
  created_event_blob: toBase64(contract.createdEventBlob),
  created_at: formatInstant(contract.createdAt),
});

/** A client that has named the contract as cached gets only its synchronizer. */
export const withState = (contract: Contract, cached?: readonly unknown[]): object => ({
  contract: cached?.includes(contract.contractId) ? undefined : contractJson(contract),
  domain_id: contract.synchronizerId,
});

/** For `Array.map`, which would pass the index as the second argument. */
export const allWithState = (contracts: Contract[]): object[] =>
  contracts.map((contract) => withState(contract));
