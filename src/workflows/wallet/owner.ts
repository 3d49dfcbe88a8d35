import type { Task } from '../../core/base/task';
import { namespaceOf } from '../../core/canton/ids';
import type { Network, Participant } from '../../core/client';
import { requireHost, resolveParty, uidOf } from '../parties';
import { validatorParty } from './registry';

/** Whose wallet it is, and where it is read. */
export interface Owner {
  party: string;
  participant: Participant;
  /** It signs with keys of its own. */
  external: boolean;
}

/** As `resolveParty`. The name of a validator's participant, such as `app-user`, means its party. */
export async function walletParty(
  network: Network,
  reference: string,
  task: Task = {},
): Promise<string> {
  const isValidator = network.endpoints.participants.some(
    ({ name, validatorApi }) => name === reference && validatorApi,
  );
  return isValidator
    ? validatorParty(network.participant(reference), task)
    : resolveParty(network, reference, task);
}

export async function ownerOf(
  network: Network,
  reference: string,
  { participant: preferred, ...task }: Task & { participant?: string } = {},
): Promise<Owner> {
  const party = await walletParty(network, reference, task);
  const participant = await requireHost(network, party, { ...task, preferred });
  const external = namespaceOf(party) !== namespaceOf(await uidOf(participant, task));
  return { party, participant, external };
}
