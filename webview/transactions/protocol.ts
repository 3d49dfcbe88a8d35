import type { DescribedType, TemplateSummary } from '../../src/daml/values/description';
import type { Json } from '../../src/daml/values/untyped';
import type {
  ContractChoices,
  Execution,
  Inspection,
  PartySigningStatus,
} from '../../src/workflows/transactions';
import type { Reexecution } from '../../src/workflows/replay';
import type { ComposeInput } from '../shared/commands';

export type { ComposeInput };

/** A prepared transaction as it was given. The host reads it afresh for every request. */
export interface Source {
  content: string | Uint8Array;
  /** Such as a file's name. */
  name: string;
  /** The one that was chosen to prepare it, which then executes it. */
  participant?: string;
}

export interface Review {
  source: Source;
  inspection: Inspection;
}

/** What only the network can say about a prepared transaction. */
export interface Readiness {
  signers: PartySigningStatus[];
  /** Input contracts that have been archived since it was prepared. */
  archivedInputs: string[];
}

export interface Submission {
  participant: string;
  /** The JSON Ledger API's `Commands`. */
  commands: Json;
}

export interface FormTypes {
  payload?: DescribedType;
  key?: DescribedType;
  argument?: DescribedType;
}

export interface TransactionProtocol {
  requests: {
    templates(participant: string): TemplateSummary[];
    formTypes(of: { participant: string; templateId: string; choice?: string }): FormTypes;
    contracts(of: {
      participant: string;
      template: TemplateSummary;
      parties: string[];
    }): ContractChoices;
    externalParties(): string[];
    submit(submission: Submission): Execution;
    prepare(submission: Submission): Review;
    saveCommands(submission: Submission): void;
    copyAsCurl(submission: Submission & { action: 'submit' | 'prepare' }): void;

    pickFile(): Source;
    inspect(source: Source): Review;
    readiness(source: Source): Readiness;
    /** With `pickDar`, asks for a DAR first; otherwise the workspace's and the participant's serve. */
    reexecute(what: { source: Source; pickDar?: boolean }): Reexecution;
    /** `hash` is the one that the user was shown; nothing else is signed. */
    sign(what: { source: Source; hash: string }): Review;
    /** Without `signature`, asks for a file. */
    addSignature(what: { source: Source; signature?: string }): Review;
    execute(source: Source): Execution;
    save(source: Source): void;
    /** Asks whether its signatures are to be saved or discarded; is cancelled if neither. */
    leave(source: Source): void;
    debug(source: Source): void;
  };
  input: { compose: ComposeInput } | { open: Source | undefined };
}
