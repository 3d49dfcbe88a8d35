import type { Network, Participant } from '../../core/client';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { isWholeId, hintOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { knownParties } from '../../core/client/known-parties';
import { readableParties } from '../../core/client/readable-parties';

/** A shared network may know hundreds of thousands of parties, so there only the user's own count. */
async function hostedBy(network: Network, participant: Participant, task: Task): Promise<string[]> {
  const own = network.endpoints.shared
    ? await readableParties(participant, task).catch((error: unknown) => {
        if (error instanceof WorkbenchError && error.code === 'NO_READ_RIGHTS') return [];
        throw error;
      })
    : undefined;
  if (own) return own;
  return (await knownParties(participant, task)).flatMap(({ party, hosted }) =>
    hosted ? party : [],
  );
}

/** The names of each party's hosts. A participant that is down is left out, unless all are. */
export async function hostsByParty(network: Network, task: Task): Promise<Map<string, string[]>> {
  const { participants } = network;
  const results = await Promise.allSettled(participants.map((p) => hostedBy(network, p, task)));
  if (results[0]?.status === 'rejected' && results.every(({ status }) => status === 'rejected')) {
    throw results[0].reason;
  }
  const hosts = new Map<string, string[]>();
  results.forEach((result, index) => {
    for (const party of result.status === 'fulfilled' ? result.value : []) {
      hosts.set(party, [...(hosts.get(party) ?? []), participants[index].name]);
    }
  });
  return hosts;
}

/** A whole party id as it is; a hint, or the start of an id, as the one party that it fits. */
export async function resolveParty(
  network: Network,
  reference: string,
  task: Task = {},
): Promise<string> {
  if (isWholeId(reference)) return reference;
  const start = reference.includes('::') ? reference.replace(/…$/, '') : `${reference}::`;
  const all = [...(await hostsByParty(network, task)).keys()];
  const fitting = all.filter((party) => party.startsWith(start));
  if (fitting.length === 1) return fitting[0];
  const alike = all
    .map(hintOf)
    .find((hint) => hint.toLowerCase() === reference.trim().toLowerCase());
  throw fitting.length === 0
    ? inputError(
        `No party on ${network.name} is called "${reference}".`,
        alike ? `Did you mean "${alike}"?` : 'See `party list`, or give its whole id.',
      )
    : inputError(
        `Several parties are called "${reference}".`,
        `Give one of: ${fitting.join(', ')}.`,
      );
}
