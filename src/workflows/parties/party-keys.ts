import type { Network } from '../../core/client';
import type { PublicKey } from '../../core/crypto';
import { logicalId, namespaceOf } from '../../core/canton/ids';
import { publicKeyOf, type KeyStore } from '../keys';
import type { Task } from '../../core/base/task';
import { changesOf, newestFirst, transactionsOf, type Change } from './change-store';
import { unlessRefused } from './hosts';
import { readersOf } from './topology-reader';
import { topologyView } from './topology-view';
import type { SigningKeysView } from './views';

export interface PartyContext {
  network: Network;
  keys: KeyStore;
}

/** Signing works with no network at hand. */
export type SignerContext = Partial<PartyContext> & Pick<PartyContext, 'keys'>;

export interface PartyKeys {
  keys: PublicKey[];
  threshold: number;
  /** Read from the topology in force. Otherwise the party may have other keys by now. */
  certain: boolean;
  /** That topology gives it no key. */
  local?: true;
}

const usable = (view: SigningKeysView | undefined, certain: boolean): PartyKeys => ({
  keys: view?.keys.filter(({ curve }) => curve).map(publicKeyOf) ?? [],
  threshold: view?.threshold ?? 1,
  certain,
  ...(certain && !view && { local: true }),
});

export function signingKeysIn(change: Change): SigningKeysView | undefined {
  return transactionsOf(change)
    .map((transaction) => topologyView(transaction).mapping)
    .map((mapping) => ('signingKeys' in mapping ? mapping.signingKeys : undefined))
    .find((keys) => keys);
}

/**
 * The keys that sign for a party: from the topology where an Admin API tells it, else from the last
 * change made here, else the key whose fingerprint is the party's namespace.
 */
export async function partyKeys(
  { network, keys }: SignerContext,
  party: string,
  synchronizerId: string,
  task: Task = {},
): Promise<PartyKeys> {
  for (const reader of network ? readersOf(network, synchronizerId, task) : []) {
    const hosting = await reader.hosting(party).catch(unlessRefused);
    if (hosting) return usable(await reader.signingKeys(hosting.item), true);
  }
  const last = newestFirst(await changesOf(keys).readAll()).find(
    (change) =>
      change.done &&
      change.partyId === party &&
      change.synchronizerId === logicalId(synchronizerId),
  );
  if (last) return usable(signingKeysIn(last), false);

  const namespace = namespaceOf(party);
  const stored = await keys.find(namespace);
  const own = stored
    ? publicKeyOf(stored)
    : keys.lentKeys().find((k) => k.fingerprint === namespace);
  return { keys: own ? [own] : [], threshold: 1, certain: false };
}
