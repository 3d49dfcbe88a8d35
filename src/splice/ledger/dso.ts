// The DSO's contracts at one moment: what Scan knows.
import { WorkbenchError } from '../../core/base/errors';
import { parseInstant } from '../../core/base/time';
import { Contracts, type Contract } from './contracts';
import type { Round, Template } from './templates';

/** Every reading has these. Those that there may be many of are asked for by name. */
export const REFERENCE_DATA: Template[] = [
  'AmuletRules',
  'ExternalPartyAmuletRules',
  'ExternalPartyConfigState',
  'OpenMiningRound',
  'IssuingMiningRound',
];

export const numberOf = ({ payload }: { payload: { round: Round } }): bigint =>
  BigInt(payload.round.number);

function present<Name extends Template>(
  found: Contract<Name> | undefined,
  name: Name,
): Contract<Name> {
  if (found) return found;
  throw new WorkbenchError(`The DSO has no ${name} that can be used.`, {
    wayOut: 'Restore a snapshot, or reset the network.',
  });
}

export class DsoView extends Contracts {
  constructor(
    found: Contract[],
    readonly party: string,
    /** Ledger time. */
    readonly now: bigint,
  ) {
    super(found);
  }

  get rules(): Contract<'AmuletRules'> {
    return present(this.all('AmuletRules')[0], 'AmuletRules');
  }

  /** Of transfers, allocations and settlements alike. */
  get factory(): Contract<'ExternalPartyAmuletRules'> {
    return present(this.all('ExternalPartyAmuletRules')[0], 'ExternalPartyAmuletRules');
  }

  /** In ascending order, which the wallet SDK relies on. */
  rounds<Name extends 'OpenMiningRound' | 'IssuingMiningRound'>(template: Name): Contract<Name>[] {
    return this.all(template).sort((a, b) => Number(numberOf(a) - numberOf(b)));
  }

  /** The newest that has opened. */
  get openRound(): Contract<'OpenMiningRound'> {
    const opened = this.rounds('OpenMiningRound').findLast(
      ({ payload }) => parseInstant(payload.opensAt) <= this.now,
    );
    return present(opened, 'OpenMiningRound');
  }

  /** The one that is to be replaced next comes first. */
  get configStates(): Contract<'ExternalPartyConfigState'>[] {
    const end = ({ payload }: Contract<'ExternalPartyConfigState'>): bigint =>
      parseInstant(payload.targetArchiveAfter);
    return this.all('ExternalPartyConfigState').sort((a, b) => Number(end(a) - end(b)));
  }

  get configState(): Contract<'ExternalPartyConfigState'> {
    return present(this.configStates.at(-1), 'ExternalPartyConfigState');
  }

  /** One that has expired would make every transfer to its receiver fail, so it does not count. */
  get preapprovals(): Contract<'TransferPreapproval'>[] {
    return this.all('TransferPreapproval').filter(
      ({ payload }) => parseInstant(payload.expiresAt) > this.now,
    );
  }

  preapprovalOf(receiver: string): Contract<'TransferPreapproval'> | undefined {
    return this.preapprovals.findLast(({ payload }) => payload.receiver === receiver);
  }

  featuredAppRightOf(provider: string | undefined): Contract<'FeaturedAppRight'> | undefined {
    return this.all('FeaturedAppRight').find(({ payload }) => payload.provider === provider);
  }

  /** Amulet's `TransferContext`. */
  transferContext(issuing: Contract<'IssuingMiningRound'>[] = []): object {
    return {
      openMiningRound: this.openRound.contractId,
      issuingMiningRounds: issuing.map(({ payload, contractId }) => [payload.round, contractId]),
      validatorRights: [],
    };
  }

  /** What a choice that could charge a fee takes, where none is due, and what it must be shown. */
  get freeOfCharge(): { argument: object; disclose: Contract[] } {
    const context = { amuletRules: this.rules.contractId, context: this.transferContext() };
    return { argument: { context, inputs: [] }, disclose: [this.rules, this.openRound] };
  }
}
