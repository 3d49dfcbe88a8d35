export {
  listContracts,
  requireActive,
  resolveContractIds,
  searchContracts,
  type ContractListing,
} from './active';
export * from './changes';
export { participantFor, resolveType, type ContractFilter, type ContractScope } from './filter';
export {
  adjacentOffset,
  historyRange,
  offsetIn,
  type HistoryRange,
  type LifeStep,
} from './history';
export * from './key-history';
export { contractLife, disclosureOf, type ContractLife, type Disclosure } from './life';
export * from './pager';
export type { ContractRow, ContractView } from './views';
