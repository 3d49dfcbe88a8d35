import { PartyManagementService } from '#proto/ledger-admin';
import { StateService } from '#proto/ledger';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import { namespaceOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { reviewChange, signChange } from './changes';
import { grantActAs, uidOf } from './hosts';
import type { PartyContext } from './party-keys';
import { checkHint, planOnboarding } from './plan-onboarding';
import { sendChange, type SendOptions } from './send-change';
import type { ChangeReview, OnboardingRequest } from './views';

/** Takes a change as far as it can go: signs with the keys held here, and sends it if that is all. */
export async function advanceChange(
  context: PartyContext,
  reference: string,
  options: SendOptions = {},
): Promise<ChangeReview> {
  await signChange(context, reference);
  const review = await reviewChange(context, reference, options);
  return review.stage === 'unsigned' ? review : sendChange(context, review.id, options);
}

/** The whole onboarding of an external party, without a pause for review. */
export async function onboardParty(
  context: PartyContext,
  request: OnboardingRequest,
  options: SendOptions = {},
): Promise<ChangeReview> {
  return advanceChange(context, (await planOnboarding(context, request, options)).id, options);
}

/**
 * A party that the participant signs for, on one synchronizer or on all that it is connected to.
 * One that exists already is no error.
 */
export async function allocateLocalParty(
  participant: Participant,
  hint: string,
  { synchronizerId, ...task }: Task & { synchronizerId?: string } = {},
): Promise<string> {
  checkHint(hint);
  const { signal } = task;
  const party = `${hint}::${namespaceOf(await uidOf(participant, task))}`;
  const ids = synchronizerId
    ? [synchronizerId]
    : await participant.ledger
        .service(StateService)
        .getConnectedSynchronizers({}, { signal })
        .then((response) => response.connectedSynchronizers.map((each) => each.synchronizerId));
  if (ids.length === 0) {
    throw new WorkbenchError(`${participant.name} is connected to no synchronizer.`, {
      wayOut: 'Connect it, and try again.',
    });
  }
  task.progress?.(`Allocating ${hint} on ${participant.name}`);
  for (const id of ids) {
    await participant.ledger
      .service(PartyManagementService)
      .allocateParty({ partyIdHint: hint, synchronizerId: id }, { signal })
      .catch((error: unknown) => {
        if (!isRpcError(error) || !/already exists/.test(error.rejection.nodeMessage)) throw error;
      });
  }
  await grantActAs(participant, party, task);
  return party;
}
