export { watchLedger, type LedgerTopic } from './watch-ledger';
