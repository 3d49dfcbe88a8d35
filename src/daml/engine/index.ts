// The Daml-LF interpreter. See docs/engine.md.
export { toApiValue, toIdentifier, withoutLabels } from './runtime/api-values';
export type { ReplayRoot } from './commands';
export { CompiledProgram, type ReplacementOf } from './compiler/program';
export { evaluate, Evaluation, hostFunction } from './evaluation';
export type { Program } from './runtime/program';
export { fromApiValue } from './runtime/read-values';
export { Failure, type MissingAuthority } from './runtime/failure';
export type { LedgerView, RunOptions } from './runtime/ledger-view';
export type { Hook, Observer, Owner, Scope, CodeSite, Variable } from './runtime/observer';
export { informeesOf, witnessesOf } from './runtime/privacy';
export * from './run';
export { childrenOf, showValue } from './runtime/show';
export * from './runtime/transaction';
export * from './runtime/values';
