import type { ErrorDescription } from '../../src/core/base/errors';
import type { Sighting } from '../../src/daml/script';
import type { Json } from '../../src/daml/values/untyped';
import type { SubmissionView } from '../../src/debugger/submissions';
import type { TransactionNodeView } from '../../src/workflows/trees';

export interface ScriptName {
  /** Of its project. */
  folder: string;
  /** `Module:name` */
  name: string;
}

export interface ScriptContract {
  template: string;
  contractId: string;
  fields: Json;
  /** The numbers of submissions. */
  createdIn: number;
  archivedIn?: number;
  seenBy: Pick<Sighting, 'party' | 'as'>[];
}

export interface ScriptResult {
  failure?: ErrorDescription;
  warning?: string;
  traces: readonly string[];
  submissions: (SubmissionView & { roots: TransactionNodeView[] })[];
  contracts: ScriptContract[];
}

export interface ScriptResultProtocol {
  requests: {
    run(script: ScriptName): ScriptResult;
    debug(script: ScriptName): void;
  };
  input: ScriptName;
}
