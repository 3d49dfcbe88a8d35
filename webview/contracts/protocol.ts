import type { TemplateSummary } from '../../src/daml/values/description';
import type {
  ContractChanges,
  ContractFilter,
  ContractLife,
  ContractRow,
  HistoryRange,
  KeyHistory,
  ScanProgress,
} from '../../src/workflows/contracts';
import type { ArgumentOf } from '../shared/commands';

export type { Picked, Picks } from '../shared/commands';

export type TypeChoice = Pick<TemplateSummary, 'id' | 'name' | 'kind' | 'packageName'>;

export interface Query {
  participant: string;
  filter: ContractFilter;
}

export interface ContractRef {
  participant: string;
  contractId: string;
  viewAs?: string;
  interface?: string;
}

export interface ContractsProtocol {
  requests: {
    range(participant: string): HistoryRange;
    hostOf(scope: { participant: string; viewAs: string }): string;
    types(participant: string): TypeChoice[];
    /** The host forgets every earlier scan but `shownId`. */
    scan(query: Query & { scanId: number; shownId?: number; offset: bigint }): ScanProgress;
    page(of: { scanId: number; index: number }): ContractRow[];
    changes(query: Query & { from: bigint; to: bigint }): ContractChanges;
    adjacent(query: Query & { from: bigint; direction: 'earlier' | 'later' }): bigint;
    life(of: ContractRef): ContractLife;
    keyHistory(of: ContractRef): KeyHistory;
    copyDisclosure(of: ContractRef): void;
    /** Asks for the choice, and opens the command form. */
    exercise(on: ContractRef): void;
  };
  events: { scanned: ScanProgress & { scanId: number } };
  input: ArgumentOf<'canton.showContracts'>;
}

/** The requests of the panels that have a contract picker. */
export interface SearchRequests {
  searchContracts(query: { participant: string; text: string }): {
    rows: ContractRow[];
    partial: boolean;
  };
}
