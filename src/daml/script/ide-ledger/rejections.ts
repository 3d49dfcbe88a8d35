// What the IDE ledger refuses, beyond what the engine does.
import { formatInstant } from '../../../core/base/time';
import { listed } from '../../../core/base/words';
import { shortId } from '../../../core/canton/ids';
import type { Package } from '../../lf/ast';
import { qualifiedName } from '../../lf/lookup';
import type { Submission, SubmitRejection, Unusable } from '../base/ledger';
import type { Stored } from './contract-store';
import { contractsAfter, type LedgerStep } from './history';

export const notAllocated = (parties: readonly string[]): SubmitRejection => ({
  code: 'PARTIES_NOT_ALLOCATED',
  message: `These parties have not been allocated: ${parties.join(', ')}.`,
  resources: [],
});

export const notVetted = ({ name, version }: Package): SubmitRejection => ({
  code: 'PACKAGE_NOT_VETTED',
  message: `The package ${name} ${version} is not vetted.`,
  resources: [],
});

export const wrongDisclosure = (contractId: string): SubmitRejection => ({
  code: 'INVALID_DISCLOSED_CONTRACT',
  message: `The disclosure of ${shortId(contractId)} is not one that this ledger gave.`,
  resources: [],
});

function unusableRejection(unusable: Unusable, why: string): SubmitRejection {
  const { contractId, templateId } = unusable;
  return {
    code: 'CONTRACT_NOT_FOUND',
    message: `The contract ${shortId(contractId)} (${qualifiedName(templateId)}) ${why}.`,
    resources: [['CONTRACT_ID', contractId]],
    unusable,
  };
}

export const notActive = ({ contractId, templateId }: Omit<Unusable, 'reason'>): SubmitRejection =>
  unusableRejection({ contractId, templateId, reason: 'NotActive' }, 'has been archived');

/** Of a contract that the ledger has, but that this submission may not use. */
export function notUsable(
  { contract, createdAt, isActive }: Stored,
  { actAs, readAs }: Submission,
  time: bigint,
  steps: readonly LedgerStep[],
): SubmitRejection {
  const { contractId, templateId, stakeholders } = contract;
  if (createdAt > time) {
    return unusableRejection(
      { contractId, templateId, reason: 'NotEffective', effectiveAt: createdAt },
      `was created at ${formatInstant(createdAt)}, which is after the ledger's time`,
    );
  }
  if (!isActive) return notActive(contract);
  const { seenBy } = contractsAfter(steps).find((each) => each.contract === contract)!;
  const observers = seenBy.map(({ party }) => party);
  return unusableRejection(
    { contractId, templateId, reason: 'NotVisible', actAs, readAs, observers },
    `is not visible to ${listed([...actAs, ...readAs])}. Its stakeholders are ${listed(stakeholders)}`,
  );
}
