import { namespaceOf, hintOf } from '../../core/canton/ids';
import type { Task } from '../../core/base/task';
import { changesOf, newestFirst } from './change-store';
import { participantsByUid } from './hosts';
import { signingKeysIn, type PartyContext } from './party-keys';
import { hostsByParty } from './resolve-party';
import type { PartySummary } from './views';

/** The parties that the network's participants host, by hint. */
export async function listParties(
  { network, keys }: PartyContext,
  task: Task = {},
): Promise<PartySummary[]> {
  const hosts = await hostsByParty(network, task);
  const nodes = new Set([...(await participantsByUid(network, task)).keys()].map(namespaceOf));
  const changes = newestFirst(await changesOf(keys).readAll()).filter(({ done }) => done);
  const summaries: PartySummary[] = [];
  for (const [party, names] of hosts) {
    const external = !nodes.has(namespaceOf(party));
    const last = changes.find(({ partyId }) => partyId === party);
    const known = last && signingKeysIn(last)?.keys.map(({ fingerprint }) => fingerprint);
    const held = external
      ? await Promise.all((known ?? [namespaceOf(party)]).map((f) => keys.holds(f)))
      : [];
    summaries.push({
      party,
      hint: hintOf(party),
      hosts: names,
      external,
      canSign: held.includes(true),
    });
  }
  return summaries.sort((a, b) => a.party.localeCompare(b.party));
}
