import type { Network } from '../../core/client';
import { ledgerNow } from '../../workflows/simulator';
import type { Role } from './localnet';
import type { LedgerClient } from './client';
import type { Command } from './commands';
import { DsoView, REFERENCE_DATA } from './dso';
import type { Template } from './templates';

export interface Validator {
  role: Role;
  party: string;
  participantId: string;
  ledger: LedgerClient;
}

/** Splice on one network: who is who. All else is in contracts. */
export class Deployment {
  constructor(
    private readonly network: Network,
    readonly dso: string,
    readonly validators: Validator[],
  ) {}

  /** The super validator, which hosts the DSO. */
  get sv(): Validator {
    return this.validators.at(-1)!;
  }

  now(): Promise<bigint> {
    return ledgerNow(this.network);
  }

  /** The reference data, and the DSO's contracts of these templates. */
  async read(...more: Template[]): Promise<DsoView> {
    const found = await this.sv.ledger.list(this.dso, [...REFERENCE_DATA, ...more]);
    return new DsoView(found, this.dso, await this.now());
  }

  submitAsDso(...commands: Command[]): Promise<unknown> {
    return this.sv.ledger.submit({ actAs: [this.dso], commands });
  }
}
