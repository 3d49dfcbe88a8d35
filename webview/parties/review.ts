// A topology change: what it says, who has signed it, and which hosts have approved it.
import { hintOf, shortId } from '../../src/core/canton/ids';
import { listed, plural } from '../../src/core/base/words';
import { ROUTE_LABELS } from '../../src/workflows/parties/browser';
import type {
  ChangeReview,
  HostStatus,
  NeededSignature,
  TopologyView,
} from '../../src/workflows/parties';
import {
  actions,
  badge,
  button,
  copyable,
  facts,
  hashView,
  html,
  iconButton,
  idView,
  link,
  nothing,
  notice,
  partyView,
  section,
  table,
  textField,
  type Content,
} from '../shared';
import { keyView } from './key-pickers';

export interface ReviewProps {
  review: ChangeReview;
  busy: boolean;
  pasted: string;
  paste(text: string): void;
  addSignature(text?: string): void;
  saveHash(hash: string): void;
  approve(host: string): void;
}

export const awaitedOutside = ({ signatures }: ChangeReview): NeededSignature[] =>
  signatures.filter(({ signed, held }) => !signed && !held);

export const unapproved = ({ hosts }: ChangeReview): HostStatus[] =>
  hosts.filter(({ approved }) => !approved);

/** The outcome so far, in words. */
export function standingView(review: ChangeReview): Content {
  const { stage, purpose, partyId, synchronizer } = review;
  const name = hintOf(partyId);
  if (stage === 'done') {
    const headline =
      purpose === 'keys' ? `The new keys of ${name} are in force` : `${name} is onboarded`;
    return notice('success', `${headline} on ${synchronizer}.`, hashView(partyId, 'party id'));
  }
  if (stage === 'proposed') {
    const waiting = unapproved(review).map((host) => host.name ?? hintOf(host.uid));
    const what = waiting.length > 0 ? `${listed(waiting)} to approve` : 'it to take effect';
    return notice(
      'info',
      `Waiting for ${what}.`,
      'It is saved, so you can leave and resume it later.',
    );
  }
  const outside = awaitedOutside(review).length;
  const subject = purpose === 'keys' ? `The key change of ${name}` : `The onboarding of ${name}`;
  return notice(
    'info',
    stage === 'signed'
      ? `${subject} is signed, and not yet sent.`
      : `${subject} is ready for review.`,
    outside > 0
      ? `It needs ${plural(outside, 'signature')} made elsewhere.`
      : 'Its keys are saved, and nothing has reached the synchronizer.',
  );
}

/** A sentence writes a key as its short fingerprint, then its curve in brackets. */
const KEY_IN_SENTENCE = /(\w+…\w+)(?= \()/;

function withKeyNames(sentence: string, keys: NeededSignature[]): Content {
  const parts = sentence.split(KEY_IN_SENTENCE).map((part) => {
    const [key, ...alike] = keys.filter(({ fingerprint }) => shortId(fingerprint) === part);
    if (!key?.name || alike.some(({ fingerprint }) => fingerprint !== key.fingerprint)) return part;
    return copyable(html`<span class="strong">${key.name}</span>`, key.fingerprint, 'fingerprint');
  });
  return html`<div class="prose">${parts}</div>`;
}

const transactionView = (
  { mapping, meaning, hash, serial, version }: TopologyView,
  keys: NeededSignature[],
): Content =>
  html`<div class="card stack tight">
    <div class="row">
      <span class="strong">${mapping.kind}</span>
      <span class="muted">v${version}, serial ${serial}</span> ${idView(hash, 'transaction hash')}
    </div>
    ${meaning.map((sentence) => withKeyNames(sentence, keys))}
  </div>`;

function topologySection(review: ChangeReview): Content {
  const { multiHash, nodeMultiHash } = review;
  const compared =
    nodeMultiHash === multiHash ? badge('match', 'success') : badge('mismatch', 'error');
  return section(
    'Topology',
    html`${review.transactions.map((each) => transactionView(each, review.signatures))}
    ${facts([
      ['Party', partyView(review.partyId)],
      ['Route', `${ROUTE_LABELS[review.route]}, on ${review.synchronizer}`],
      ['Multi-hash, recomputed', multiHash && hashView(multiHash, 'multi-hash')],
      [
        'Multi-hash from the node',
        nodeMultiHash &&
          html`<span class="row">${hashView(nodeMultiHash, 'multi-hash')} ${compared}</span>`,
      ],
    ])}`,
    { hint: review.origin },
  );
}

function outsideSigning(props: ReviewProps): Content {
  const { pasted, busy } = props;
  const add = (): void => props.addSignature(pasted);
  return html`${textField('Signature made elsewhere', pasted, props.paste, {
    hint: 'Copy or save a hash above, sign its bytes, and give the signature as hex or base64. It is checked at once.',
    onEnter: add,
  })}
  ${actions(
    button('Add signature', add, { secondary: true, disabled: busy || !pasted.trim() }),
    button('Add from a file…', () => props.addSignature(), { secondary: true, disabled: busy }),
  )}`;
}

function signaturesSection(props: ReviewProps): Content {
  const { review } = props;
  const status = ({ signed, held }: NeededSignature): Content =>
    signed
      ? badge('signed', 'success')
      : held
        ? badge('to sign')
        : badge('kept outside', 'warning');
  const signs = (needed: NeededSignature): Content => {
    const { hash, held, signed } = needed;
    const save = iconButton('save', 'Save the hash as a file', () => props.saveHash(hash));
    return html`<span class="row"
      >${idView(hash, 'hash')} ${status(needed)} ${held || signed ? nothing : save}</span
    >`;
  };
  const rows = table<NeededSignature>(
    'Signatures',
    [
      { title: 'Key', cell: (each) => keyView(each, each.name) },
      { title: 'Why', cell: ({ reason }) => reason, optional: true },
      { title: 'Hash to sign', cell: signs },
    ],
    review.signatures,
  );
  const waits = review.stage === 'unsigned' && awaitedOutside(review).length > 0;
  return section('Signatures', html`${rows} ${waits ? outsideSigning(props) : nothing}`);
}

const RIGHTS = {
  submission: 'Signs and confirms',
  confirmation: 'Confirms',
  observation: 'Observes',
  unknown: 'Unknown',
};

/** With `approve`, also who has yet to approve; it gives the action for a host that can be asked. */
export function hostsTable(hosts: HostStatus[], approve?: (name: string) => Content): Content {
  const approval = ({ approved, name }: HostStatus): Content =>
    approved
      ? badge('approved', 'success')
      : html`<span class="row">${badge('yet to approve')} ${name && approve?.(name)}</span>`;
  return table<HostStatus>(
    'Hosts',
    [
      { title: 'Participant', cell: ({ uid }) => partyView(uid, 'participant id') },
      {
        title: 'Right',
        cell: ({ permission, state }) => RIGHTS[permission] + (state ? ` (${state})` : ''),
      },
      ...(approve ? [{ title: 'Status', cell: approval }] : []),
    ],
    hosts,
  );
}

export function reviewView(props: ReviewProps): Content {
  const { review, busy } = props;
  const singly = unapproved(review).length > 1 && !busy && awaitedOutside(review).length === 0;
  const verb = review.stage === 'unsigned' ? 'Sign and ask' : 'Ask';
  const approve = (name: string): Content =>
    singly ? link(`${verb} only ${name}`, () => props.approve(name)) : nothing;
  const [topology, signatures] = [topologySection(review), signaturesSection(props)];
  const hosts =
    review.hosts.length > 0 ? section('Hosts', hostsTable(review.hosts, approve)) : nothing;
  // What it waits for comes first; but what a stored key will sign is read before all else.
  if (review.stage === 'proposed') return [hosts, topology, signatures];
  const onlyOutside =
    review.stage === 'unsigned' && review.signatures.every(({ signed, held }) => signed || !held);
  return onlyOutside ? [signatures, topology, hosts] : [topology, signatures, hosts];
}
