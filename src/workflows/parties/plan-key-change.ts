import type { SigningPublicKey } from '#proto/crypto';
import { fromTopologyKey } from '../../core/crypto';
import type { Curve } from '../../core/crypto/curves';
import { inputError, WorkbenchError } from '../../core/base/errors';
import { namespaceOf, hintOf } from '../../core/canton/ids';
import { publicKeyOf } from '../keys';
import type { Task } from '../../core/base/task';
import { beginChange, newChange } from './changes';
import { addition, rootDelegation, signingKeyOf, type Mapping } from './intent';
import type { PartyContext } from './party-keys';
import { locateParty } from './party-topology';
import { checkedThreshold, keyNameFor, newKey } from './plan-onboarding';
import { keyView } from './topology-view';
import type { ChangeReview, SigningMode } from './views';

/** With nothing added, removed or set, one new key takes the place of the party's only key. */
export interface KeyChangeRequest {
  party: string;
  /** Unless given, the only synchronizer that the party is on. */
  synchronizer?: string;
  /** Names or fingerprints of stored keys. */
  add?: string[];
  /** Names or fingerprints. */
  remove?: string[];
  /** Unless given, as it is, or lower where too few keys remain. */
  threshold?: number;
  /** The curve of a new key; that of the old one unless given. */
  curve?: Curve;
  signing?: SigningMode;
}

const fingerprintOf = (key: SigningPublicKey): string => keyView(key).fingerprint;

/** Builds the topology that gives a party other signing keys. Its id and namespace key stay. */
export async function planKeyChange(
  context: PartyContext,
  request: KeyChangeRequest,
  task: Task = {},
): Promise<ChangeReview> {
  const { network, keys } = context;
  const { party, add = [], remove = [] } = request;
  const name = hintOf(party);
  const { reader, hosting, synchronizerId } = await locateParty(
    network,
    party,
    request.synchronizer,
    task,
  );
  const inside = hosting.item.partySigningKeys;
  const apart = inside ? undefined : await reader.keyMapping(party);
  const current = inside?.keys ?? apart?.item.signingKeys ?? [];
  const namespace = namespaceOf(party);
  const delegated = (await reader.delegations(party)).flatMap(({ item }) => item.targetKey ?? []);
  const owner = [...delegated, ...current].find((key) => fingerprintOf(key) === namespace);
  if (current.length === 0 || !owner) {
    throw new WorkbenchError(`${name} is not an external party that one key owns.`, {
      wayOut:
        "A local party's keys are its participant's; a shared namespace needs Canton's console.",
    });
  }

  const removed = new Set<string>();
  for (const reference of remove) {
    const known = current.map(fingerprintOf);
    const fingerprint = known.includes(reference)
      ? reference
      : (await keys.get(reference)).fingerprint;
    if (!known.includes(fingerprint)) {
      throw inputError(`"${reference}" is not a signing key of ${name}.`, 'See `party show`.');
    }
    removed.add(fingerprint);
  }
  const added = await Promise.all(add.map(async (each) => publicKeyOf(await keys.get(each))));
  if (add.length + remove.length === 0 && request.threshold === undefined) {
    if (current.length > 1) {
      throw inputError(`${name} has several signing keys.`, 'Name the keys to add and to remove.');
    }
    const curve = request.curve ?? keyView(current[0]).curve;
    added.push(publicKeyOf(await newKey(context, keyNameFor(network, name), curve)));
    removed.add(fingerprintOf(current[0]));
  }
  const next = [
    ...current.filter((key) => !removed.has(fingerprintOf(key))),
    ...added.map((key) => signingKeyOf(party, key)),
  ];
  if (new Set(next.map(fingerprintOf)).size < next.length) {
    throw inputError(`A key to add signs for ${name} already.`, 'Name each key once.');
  }
  const was = inside?.threshold ?? apart?.item.threshold ?? 1;
  const wanted = request.threshold ?? Math.max(1, Math.min(was, next.length));
  const threshold = checkedThreshold(wanted, next.length, 'signing key');

  const { threshold: confirmations, participants } = hosting.item;
  const mapping: Mapping = apart
    ? { case: 'partyToKeyMapping', value: { party, threshold, signingKeys: next } }
    : {
        case: 'partyToParticipant',
        value: {
          party,
          threshold: confirmations,
          participants,
          partySigningKeys: { keys: next, threshold },
        },
      };
  // A namespace key that is only named among the signing keys would lose its say on leaving them.
  const delegation = delegated.includes(owner) ? [] : [rootDelegation(namespace, owner)];
  const change = newChange(
    {
      purpose: 'keys',
      route: 'admin',
      signing: request.signing ?? 'multi-hash',
      partyId: party,
      synchronizerId,
      origin: 'Built here, from the topology in force.',
    },
    [...delegation, addition(mapping, (apart ?? hosting).context.serial + 1)],
    [fromTopologyKey(owner), ...added],
  );
  return beginChange(context, change, task);
}
