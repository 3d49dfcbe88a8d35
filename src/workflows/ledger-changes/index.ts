export type { LedgerTopic } from './watch-ledger';
