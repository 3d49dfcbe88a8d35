// The contract behind a contract id.
import { Failure, type Contract, type DamlValue } from '../daml/engine';
import { fromApiValue } from '../daml/engine/runtime/read-values';
import type { Ref } from '../daml/lf/ast';
import { typeOfRef } from '../daml/lf/types';
import { WorkbenchError } from '../core/base/errors';
import { shortId } from '../core/canton/ids';
import type { RecordedRun } from './recorded-run';

class NotAtHand extends WorkbenchError {
  constructor(readonly contractId: string) {
    super(`The contract ${shortId(contractId)} is not among those that this run reads or creates.`);
  }
}

export class Payloads {
  private readonly contracts = new Map<string, Contract | undefined>();

  constructor(private readonly run: RecordedRun) {
    for (const contract of run.inputs) this.contracts.set(contract.contractId, contract);
    for (const node of run.recording.began.keys())
      if (node.kind === 'create') this.contracts.set(node.contractId, node);
  }

  templateOf(contractId: string): Ref | undefined {
    return this.contracts.get(contractId)?.templateId;
  }

  /** Of a contract that the run reads or creates, or that `loading` has brought. */
  of(contractId: string): DamlValue {
    const contract = this.contracts.get(contractId);
    if (!contract) throw new NotAtHand(contractId);
    const { templateId, argument } = contract;
    try {
      return fromApiValue(this.run.library.packages, typeOfRef(templateId), argument);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      throw new WorkbenchError(
        `The contract ${shortId(contractId)} cannot be read: ${error.message}`,
      );
    }
  }

  /** Does the work, and asks the ledger for each contract that it turns out to need. */
  async loading<T>(work: () => T): Promise<T> {
    for (;;) {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof NotAtHand) || this.contracts.has(error.contractId)) throw error;
        this.contracts.set(error.contractId, await this.run.lookUp(error.contractId));
      }
    }
  }
}
