// Runs compiled Daml Script. See docs/daml-script.md.
export { CommandFailure } from './base/failures';
export type * from './base/ledger';
export type { ScriptLocation } from './base/locations';
export { requireScript, scriptsOf, testsOf, type ScriptDefinition } from './find';
export {
  contractsAfter,
  type ContractHistory,
  type LedgerStep,
  type Sighting,
} from './ide-ledger/history';
export type { IdeLedger } from './ide-ledger/ide-ledger';
export type { Question, ScriptObserver } from './observer';
export { ScriptRunner, type ScriptOptions, type TestOptions } from './runner';
export type { ScriptFailure, ScriptOutcome } from './session';
export type { Declared, HitCounter, Hits, ModuleInventory, Statement } from './coverage';
export { resultToJson } from './result-json';
