import type { PackageResolver, Ref } from '../../lf/ast';
import type { Instance } from './contracts';
import type { Program } from './program';
import type { Observer } from './observer';
import type { Contract, ContractKey } from './transaction';

/** All that the engine reads. What a method throws passes through, but for JavaScript's own errors. */
export interface LedgerView {
  readonly packages: PackageResolver;
  /** The package id to use for a package name: in `#name` commands, and behind interfaces. */
  preferredPackage(packageName: string): string | undefined;
  /** An active contract that the submitters may read. */
  contract(contractId: string): Contract | undefined;
  /** Those with this key, newest first. It is read only as far as needed. */
  contractsByKey(key: ContractKey, templateId: Ref): Iterable<Contract>;
}

export interface RunOptions {
  readonly ledger: LedgerView;
  /** The parties whose authority the root nodes have. */
  readonly actAs: readonly string[];
  /** Microseconds since the epoch. */
  readonly ledgerTime: bigint;
  /** Found before the ledger's contracts. The caller has checked that they are genuine. */
  readonly disclosed?: readonly Contract[];
  /** Names each new contract; `index` counts creates from 0. By default ids are made from it. */
  readonly newContractId?: (index: number, contract: Omit<Contract, 'contractId'>) => string;
  /** Before protocol version 35, a `try` may roll back creates and archivals. */
  readonly effectfulRollback?: boolean;
  /** The run fails after this many steps. */
  readonly stepBudget?: number;
  readonly observer?: Observer;
  /** The commands were made from the engine's own values, so their form needs no check. */
  readonly isWellFormed?: boolean;
  /** Code to share with other runs. It must be of the ledger's packages, and have this observer. */
  readonly program?: Program;
  /** By contract id. Runs of one program that share this read and check each contract only once. */
  readonly instances?: Map<string, Instance[]>;
  /** Receives Daml's `debug` and `trace`. */
  readonly trace?: (text: string) => void;
}
