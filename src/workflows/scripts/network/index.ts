export { NetworkLedger } from './network-ledger';
