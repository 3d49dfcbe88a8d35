export {
  checkReport,
  MAX_REPORT_BYTES,
  readReport,
  type OracleSet,
  type ReportView,
} from './check-report';
export { localOracles, signQuote, type Quote } from './local-oracle';
export { checkOnLedger, verifyCommand, type LedgerCheck, type VerifyCommand } from './verifier';
