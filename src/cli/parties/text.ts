import { CURVE_LABELS } from '../../core/crypto/curves';
import { hintOf, shortId } from '../../core/canton/ids';
import { listed, plural } from '../../core/base/words';
import {
  ROUTE_LABELS,
  type ChangeReview,
  type Hosting,
  type HostStatus,
  type KeyView,
  type PartyTopology,
} from '../../workflows/parties';
import { indent, table } from '../shared/output';

const block = (title: string, body: string): string[] => (body ? [title, indent(body)] : []);

const hostRows = (hosts: HostStatus[], pending: boolean): string =>
  table(
    hosts.map(({ name, uid, permission, state, approved }) => [
      name ?? uid,
      permission,
      state ?? '',
      pending ? (approved ? 'approved' : 'has yet to approve') : '',
    ]),
  );

function nextStep({ id, stage, partyId, purpose, hosts, signatures }: ChangeReview): string {
  if (stage === 'done')
    return purpose === 'keys' ? `The new keys of ${partyId} are in force.` : partyId;
  const resume = `party resume ${id}`;
  const outside = signatures.filter(({ signed, held }) => !signed && !held).length;
  if (outside > 0) {
    return (
      `Waiting for ${plural(outside, 'signature')} by keys kept elsewhere. ` +
      `\`party review ${id} --export-hashes DIR\` writes what to sign; ` +
      `\`${resume} --signature FILE\` takes each signature.`
    );
  }
  if (stage !== 'proposed') return `Nothing is sent yet. Go on with \`${resume}\`.`;
  const waiting = hosts
    .filter(({ approved }) => !approved)
    .map((host) => host.name ?? hintOf(host.uid));
  const what = waiting.length > 0 ? `${listed(waiting)} to approve` : 'it to take effect';
  return `Waiting for ${what}. Go on with \`${resume}\`; another operator runs \`party approve\`.`;
}

/** Ends with the party id once it is in force, and otherwise with what to do next. */
export function reviewText(review: ChangeReview): string {
  const { purpose, partyId, route, synchronizer, multiHash, nodeMultiHash } = review;
  const title = purpose === 'keys' ? 'Key change of' : 'Onboarding of';
  const transactions = review.transactions.flatMap(({ mapping, hash, serial, meaning }) =>
    block(`${mapping.kind}, serial ${serial}, hash ${shortId(hash)}`, meaning.join('\n')),
  );
  const signatures = review.signatures.map(({ name, fingerprint, hash, signed, held, reason }) => [
    name ?? shortId(fingerprint),
    signed ? 'signed' : held ? 'to sign' : 'waiting for',
    signed || held ? shortId(hash) : hash,
    reason,
  ]);
  const same = nodeMultiHash === multiHash ? ", the same as the node's" : '';
  return [
    `${title} ${hintOf(partyId)} on ${synchronizer}, by the ${ROUTE_LABELS[route]}`,
    ...block('Topology', [...transactions, review.origin].join('\n')),
    ...(multiHash ? block(`Multi-hash, recomputed${same}`, multiHash) : []),
    ...block('Signatures', table(signatures)),
    ...block('Hosts', hostRows(review.hosts, true)),
    nextStep(review),
  ].join('\n');
}

export function topologyText(topology: PartyTopology): string {
  const { party, synchronizer, hosting, signingKeys, namespaceKeys, keyNames } = topology;
  const keyRow = ({ fingerprint, curve }: KeyView): string[] => [
    fingerprint,
    curve ? CURVE_LABELS[curve] : 'unknown kind',
    keyNames[fingerprint] ?? '',
  ];
  const hostsTitle = ({ threshold, serial }: Hosting): string =>
    `${threshold} must confirm; serial ${serial}`;
  const parts = [
    ...(hosting ? block(`Hosts (${hostsTitle(hosting)})`, hostRows(hosting.hosts, false)) : []),
    ...(signingKeys
      ? block(
          `Signing keys (${signingKeys.threshold} must sign; from its ${signingKeys.from})`,
          table(signingKeys.keys.map(keyRow)),
        )
      : hosting
        ? ['No signing keys: its participant signs for it.']
        : []),
    ...block(
      'Namespace keys',
      table(namespaceKeys.map((key) => [...keyRow(key), `signs ${key.scope}`])),
    ),
    ...topology.proposals.flatMap((proposal) =>
      block(`Proposal ${proposal.hash} (${hostsTitle(proposal)})`, hostRows(proposal.hosts, true)),
    ),
  ];
  return block(`${party} on ${synchronizer}`, parts.join('\n')).join('\n');
}
