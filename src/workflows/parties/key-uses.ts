// What is lost with a key, for the question that is asked before it is deleted.
import { logicalId, namespaceOf, hintOf } from '../../core/canton/ids';
import type { KeyInfo } from '../keys';
import { listed, plural } from '../../core/base/words';
import { changesOf, newestFirst } from './change-store';
import { listParties } from './list-parties';
import { partyKeys, signingKeysIn, type PartyContext, type SignerContext } from './party-keys';

const PATIENCE_MS = 3000;
const MAX_NAMED = 8;

interface Signers {
  party: string;
  synchronizerId: string;
  keys: { fingerprint: string }[];
  threshold: number;
}

/** From the changes made here, on whichever network, newest first. */
async function recordedSigners({ keys }: SignerContext, done: boolean): Promise<Signers[]> {
  const changes = newestFirst(await changesOf(keys).readAll(() => {}));
  return changes.flatMap((change) => {
    const signing = change.done === done && signingKeysIn(change);
    const { partyId: party, synchronizerId } = change;
    return signing ? { party, synchronizerId, ...signing } : [];
  });
}

/** As many as the network tells in time: it may be slow, or gone. */
async function signersInForce(
  context: PartyContext,
): Promise<{ signers: Signers[]; whole: boolean }> {
  const task = { signal: AbortSignal.timeout(PATIENCE_MS) };
  const parties = await listParties(context, task).catch(() => undefined);
  if (!parties) return { signers: [], whole: false };
  const asked = parties
    .filter(({ external }) => external)
    .flatMap(({ party }) =>
      context.network.synchronizers.map(async ({ id }) => ({
        party,
        synchronizerId: logicalId(id),
        ...(await partyKeys(context, party, id, task)),
      })),
    );
  const signers = (await Promise.allSettled(asked)).flatMap((answer) =>
    answer.status === 'fulfilled' ? answer.value : [],
  );
  return { signers, whole: !task.signal.aborted };
}

function namesOf(signers: Signers[]): string {
  const names = [...new Set(signers.map(({ party }) => party))].map(hintOf).sort();
  const more = names.length - MAX_NAMED;
  return listed(more > 0 ? [...names.slice(0, MAX_NAMED), plural(more, 'other')] : names);
}

/** Names the parties that the key owns or signs for, on this network and on any other used here. */
export async function lossOfKey(context: SignerContext, key: KeyInfo): Promise<string> {
  if (key.storage === 'outside') {
    return 'Only its public half is stored here, and you can import that again.';
  }
  const { network } = context;
  const inForce = network && (await signersInForce({ ...context, network }));
  const latest = new Map<string, Signers>();
  for (const each of [...(inForce?.signers ?? []), ...(await recordedSigners(context, true))]) {
    const place = `${each.party} ${each.synchronizerId}`;
    if (!latest.has(place)) latest.set(place, each);
  }
  const all = [...latest.values()];
  const hasKey = ({ keys }: Signers): boolean =>
    keys.some(({ fingerprint }) => fingerprint === key.fingerprint);
  const isNeeded = ({ keys, threshold }: Signers): boolean => keys.length <= threshold;
  const signing = all.filter(hasKey);
  const facts: [Signers[], (names: string) => string][] = [
    [
      all.filter(({ party }) => namespaceOf(party) === key.fingerprint),
      (names) => `It owns ${names}.`,
    ],
    [signing.filter(isNeeded), (names) => `${names} cannot sign without it.`],
    [signing.filter((each) => !isNeeded(each)), (names) => `It is one of the keys of ${names}.`],
    [
      (await recordedSigners(context, false)).filter(hasKey),
      (names) => `An unfinished change of ${names} names it.`,
    ],
  ];
  const sentences = facts.flatMap(([found, say]) => (found.length > 0 ? say(namesOf(found)) : []));
  const risk =
    sentences.length > 0
      ? sentences.join(' ')
      : 'No party that is known here uses it, but one elsewhere may.';
  const unasked =
    network && !inForce?.whole
      ? ` ${network.name} did not say in time which of its parties use it.`
      : '';
  return `${risk}${unasked} Keep a copy if in doubt: this cannot be undone.`;
}
