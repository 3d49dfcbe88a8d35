export { listContracts, resolveContractIds, searchContracts, type ContractListing } from './active';
export * from './changes';
export { participantFor, resolveType, type ContractFilter } from './filter';
export { adjacentOffset, historyRange, type HistoryRange, type LifeStep } from './history';
export * from './key-history';
export { contractLife, disclosureOf, type ContractLife } from './life';
export * from './pager';
export type { ContractRow, ContractView } from './views';
