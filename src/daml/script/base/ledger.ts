// What a script needs of a ledger. `participant` is a name that the script gave, if it gave one.
import type { Command } from '#proto/ledger';
import type { Value } from '#proto/value';
import type { DamlRecord, DamlValue } from '../../engine';
import type { Ref } from '../../lf/ast';
import type { ScriptLocation } from './locations';

type Eventually<T> = T | Promise<T>;

export interface Disclosure {
  readonly templateId: Ref;
  readonly contractId: string;
  /** In hex. */
  readonly blob: string;
}

export interface Submission {
  readonly actAs: readonly string[];
  readonly readAs: readonly string[];
  readonly commands: readonly Command[];
  readonly disclosures: readonly Disclosure[];
  /** Package ids. */
  readonly packagePreference: readonly string[];
  /** `submit` expects success, `submitMustFail` failure, and `trySubmit` either. */
  readonly expects: 'success' | 'failure' | 'either';
  readonly location?: ScriptLocation;
}

export interface CreatedNode {
  readonly kind: 'create';
  readonly contractId: string;
  readonly templateId: Ref;
  readonly argument: Value;
}

export interface ExercisedNode extends Omit<CreatedNode, 'kind'> {
  readonly kind: 'exercise';
  readonly interfaceId?: Ref;
  readonly choice: string;
  readonly result?: Value;
  readonly children: readonly CommittedNode[];
}

/** As much of a transaction's node as a script is told. */
export type CommittedNode =
  CreatedNode | ExercisedNode | { readonly kind: 'fetch' | 'queryByKey' | 'rollback' };

/** Why the IDE ledger could not use a contract. A participant does not say. */
export type Unusable = { readonly contractId: string; readonly templateId: Ref } & (
  | { readonly reason: 'NotActive' }
  | { readonly reason: 'NotEffective'; readonly effectiveAt: bigint }
  | {
      readonly reason: 'NotVisible';
      readonly actAs: readonly string[];
      readonly readAs: readonly string[];
      readonly observers: readonly string[];
    }
);

export interface FailureStatus {
  readonly errorId: string;
  readonly category: number;
  readonly message: string;
  readonly meta: Readonly<Record<string, string>>;
}

/** In Canton's terms, which the engine shares. */
export interface SubmitRejection {
  /** Such as `CONTRACT_NOT_FOUND`. */
  readonly code: string;
  readonly message: string;
  readonly resources: readonly (readonly [type: string, name: string])[];
  readonly status?: FailureStatus;
  readonly unusable?: Unusable;
  /** The Daml frames inside the submission, one a line, if the ledger gave them. */
  readonly damlStack?: string;
}

export type Verdict =
  | { readonly ok: true; readonly roots: readonly CommittedNode[] }
  | { readonly ok: false; readonly rejection: SubmitRejection };

export interface ActiveContract extends Disclosure {
  /** As the version of the template that the script named. */
  readonly payload: DamlRecord;
}

export interface ContractView {
  readonly contractId: string;
  /** Absent when it fails. */
  readonly view?: DamlValue;
}

export interface Query {
  readonly parties: readonly string[];
  /** A template, or for views an interface. */
  readonly ref: Ref;
  /** Only this contract. */
  readonly contractId?: string;
}

export interface ScriptUser {
  readonly id: string;
  readonly primaryParty?: string;
}

export interface UserRight {
  /** The library's constructor, such as `CanActAs`. */
  readonly kind: string;
  readonly party?: string;
}

/** Each gives `undefined` when there is no such user; `create` does when there is one. */
export interface Users {
  create(user: ScriptUser, rights: UserRight[]): Eventually<ScriptUser | undefined>;
  get(id: string): Eventually<ScriptUser | undefined>;
  delete(id: string): Eventually<true | undefined>;
  list(): Eventually<ScriptUser[]>;
  rights(id: string): Eventually<UserRight[] | undefined>;
  /** These two give the rights that changed. */
  grant(id: string, rights: UserRight[]): Eventually<UserRight[] | undefined>;
  revoke(id: string, rights: UserRight[]): Eventually<UserRight[] | undefined>;
}

export interface PackageName {
  readonly name: string;
  readonly version: string;
}

export interface ScriptLedger {
  submit(submission: Submission): Promise<Verdict>;
  contracts(query: Query): Eventually<ActiveContract[]>;
  /** Newest first. `hash` is the key's. */
  contractsByKey(query: Query, hash: string, limit: number): Eventually<ActiveContract[]>;
  views(query: Query): Eventually<ContractView[]>;
  /** Eight hex digits, to make a party's hint of its name. */
  newPartySuffix(): string;
  allocateParty(hint: string, participants: readonly string[]): Eventually<string>;
  knownParties(participant?: string): Eventually<{ party: string; isLocal: boolean }[]>;
  /** Microseconds since the epoch. */
  time(): Eventually<bigint>;
  setTime(micros: bigint): Eventually<void>;
  sleep(micros: bigint): Eventually<void>;
  users(participant?: string): Users;
  packages(which: 'all' | 'vetted'): Eventually<PackageName[]>;
  setVetted(packages: PackageName[], vetted: boolean, participant?: string): Eventually<void>;
  /** 32 bytes for a key pair. */
  newSecret(): Uint8Array;
}
