// What a prepared transaction would do, as plain data for panels and JSON output.
import type { TransactionNodeView } from '../trees';

/**
 * `match`: the hash recomputed from the bytes shown is the one that came with them.
 * `unverifiable`: a field or scheme is unknown, or the transaction is malformed.
 */
export type Verdict = 'match' | 'mismatch' | 'nothing-to-compare' | 'unverifiable';

export interface InputContractView {
  contractId: string;
  createdAt: string;
  /** The transaction archives it. */
  consumed: boolean;
  contract: TransactionNodeView;
}

export interface ExternalCallView {
  nodeId: string;
  extensionId: string;
  functionId: string;
  /** Hex, as are `input` and `output`. */
  config: string;
  input: string;
  output: string;
}

/** ISO 8601 instants. */
export interface TimeBounds {
  preparedAt?: string;
  minLedgerTime?: string;
  maxLedgerTime?: string;
  maxRecordTime?: string;
}

export interface Inspection {
  verdict: Verdict;
  /** The verdict as a sentence or two. */
  explanation: string;
  /** Hex, recomputed. Absent where no hash can be computed. */
  hash?: string;
  /** Hex, as it came with the transaction. */
  claimedHash?: string;
  /** 2 for V2, and so on. */
  scheme?: number;
  /** The input did not state its scheme. */
  schemeAssumed: boolean;
  /** True for `match` and `nothing-to-compare`. */
  signable: boolean;
  /** How the input was written, such as `JSON` or `base64`. */
  form: string;
  /** What signing would do, a sentence each. */
  summary: string[];
  /** What a signer should know first, such as a time bound that has passed. */
  warnings: string[];
  /** What is sent or shown, and is not protected by the signature. */
  notCovered: { what: string; why: string }[];
  unknownFields: string[];
  actAs: string[];
  commandId: string;
  synchronizerId: string;
  transactionUuid: string;
  mediatorGroup: number;
  time: TimeBounds;
  roots: TransactionNodeView[];
  inputContracts: InputContractView[];
  externalCalls: ExternalCallView[];
  /** The signatures that came with it. They are checked against the party's keys before executing. */
  signatures: { party: string; fingerprint: string }[];
}

export interface SigningKeyStatus {
  fingerprint: string;
  /** Its name in the key store, if it is there. */
  name?: string;
  /** The key store can sign with it; otherwise its signature must be imported. */
  held: boolean;
  signed: boolean;
}

/** How far one acting party is from its threshold. */
export interface PartySigningStatus {
  party: string;
  threshold: number;
  keys: SigningKeyStatus[];
  /** How many more signatures it needs. */
  missing: number;
  /** The topology gives it no key, so only its participant can submit for it. */
  local?: true;
}
