// The Daml-LF interpreter. See docs/engine.md.
export { toApiValue, toIdentifier, withoutLabels } from './api-values';
export type { ReplayRoot } from './commands';
export { Failure, type MissingAuthority } from './failure';
export type { LedgerView, RunOptions } from './ledger-view';
export type { Hook, Observer, Owner, Scope, Site, Variable } from './observer';
export { informeesOf, witnessesOf } from './privacy';
export * from './run';
export { childrenOf, showValue } from './show';
export * from './transaction';
export * from './values';
