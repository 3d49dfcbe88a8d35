// A validator accepts its parties' proposals for a preapproval, and renews what it provides.
import { DAY, formatInstant, parseInstant } from '../../core/base/time';
import { exercise } from '../ledger/commands';
import type { Contract } from '../ledger/contracts';
import type { Validator } from '../ledger/deployment';
import type { DsoView } from '../ledger/dso';
import { hosts } from '../setup/users';
import type { Chore } from './chore';

/** As long as Amulet grants one for nothing. */
export const PREAPPROVAL_LIFE = 90n * DAY;
const RENEWAL_LEAD = 30n * DAY;

function freeChoice(
  view: DsoView,
  { ledger, party }: Validator,
  contract: Contract,
  choice: string,
  more: object,
): Promise<unknown> {
  const { argument, disclose } = view.freeOfCharge;
  const commands = [exercise(contract, choice, { ...argument, ...more })];
  return ledger.submit({ actAs: [party], commands, disclose });
}

/**
 * Only its receiver can archive a proposal. One that was not needed goes into `passedOver`, so that
 * it does not bring back a preapproval that is cancelled later.
 */
export function proposalChores(
  view: DsoView,
  validator: Validator,
  proposals: Contract<'TransferPreapprovalProposal'>[],
  passedOver: Set<string>,
): Chore[] {
  const accept = async (proposal: Contract<'TransferPreapprovalProposal'>): Promise<unknown> => {
    const { receiver } = proposal.payload;
    if (view.preapprovalOf(receiver) || !(await hosts(validator.ledger, receiver))) {
      return passedOver.add(proposal.contractId);
    }
    const expiresAt = formatInstant(view.now + PREAPPROVAL_LIFE);
    return freeChoice(view, validator, proposal, 'TransferPreapprovalProposal_Accept', {
      expiresAt,
    });
  };
  return proposals
    .filter(
      ({ payload, contractId }) =>
        payload.provider === validator.party && !passedOver.has(contractId),
    )
    .map((proposal) => ({
      what: `Accepting the proposal ${proposal.contractId} for a preapproval`,
      due: view.now,
      run: () => accept(proposal),
    }));
}

export const renewalChores = (view: DsoView, validator: Validator): Chore[] =>
  view.preapprovals
    .filter(({ payload }) => payload.provider === validator.party)
    .map((preapproval) => {
      const end = parseInstant(preapproval.payload.expiresAt);
      const newExpiresAt = formatInstant(end + PREAPPROVAL_LIFE);
      return {
        what: `Renewing the preapproval of ${preapproval.payload.receiver}`,
        due: end - RENEWAL_LEAD,
        run: () =>
          freeChoice(view, validator, preapproval, 'TransferPreapproval_Renew', { newExpiresAt }),
      };
    });
