// All that one run of commands depended on, so that a debugger can repeat it when the ledger has moved on.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { RunInputsSchema } from '#proto/workbench';
import { toTimestamp } from '../../core/base/time';
import { blobOf } from '../state/contracts';
import type { Contract } from '../state/updates';

export class RunInputs {
  private readonly contracts = new Set<Contract>();
  private readonly holders = new Map<string, Set<string>>();

  constructor(
    private readonly ledgerTime: bigint,
    /** By package name. The run fills it as it goes. */
    private readonly preferred: ReadonlyMap<string, string | undefined>,
    private readonly disclosed: readonly Contract[],
  ) {}

  /** With `keyHash`, it was the next answer to a lookup by that key. */
  found(contract: Contract, keyHash?: string): void {
    this.contracts.add(contract);
    if (keyHash)
      this.holders.set(keyHash, (this.holders.get(keyHash) ?? new Set<string>()).add(contract.id));
  }

  toMessage(): MessageInitShape<typeof RunInputsSchema> {
    return {
      ledgerTime: toTimestamp(this.ledgerTime),
      packages: [...this.preferred].map(([packageName, packageId]) => ({ packageName, packageId })),
      disclosedContracts: this.disclosed.map(blobOf),
      contracts: [...this.contracts].map(blobOf),
      keys: [...this.holders].map(([hash, ids]) => ({ hash, contractIds: [...ids] })),
    };
  }
}
