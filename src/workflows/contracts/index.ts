export {
  contractsAt,
  listContracts,
  requireActive,
  resolveContractIds,
  searchContracts,
  type ContractListing,
} from './active';
export { contractChanges, type ContractChange, type ContractChanges } from './changes';
export { findDisclosure, readDisclosures, type Disclosed } from './disclosures';
export { entriesAt } from './entries';
export { eventFormatOf, participantFor, resolveType, type ContractFilter } from './filter';
export {
  adjacentOffset,
  historyRange,
  offsetIn,
  reassignmentEvents,
  repairKindOf,
  type HistoryRange,
  type LifeStep,
} from './history';
export { keyHistory, type KeyHistory, type KeyHolder } from './key-history';
export { contractLife, disclosureOf, type ContractLife } from './life';
export { CONTRACTS_PER_PAGE } from './limits';
export { ContractPager, type ScanProgress } from './pager';
export {
  contractRow,
  stakeholdersOf,
  type ContractRow,
  type ContractView,
  type PlacedContract,
} from './views';
export { aliasOf, entityOf, placementInWords, stepInWords, type Named } from './wording';
