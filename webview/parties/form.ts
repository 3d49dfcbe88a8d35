// What to onboard: a hint is enough, and the rest is folded away.
import { CURVE_LABELS, CURVES, type Curve } from '../../src/core/crypto/curves';
import type { KeyInfo } from '../../src/workflows/keys';
import { ROUTE_LABELS, ROUTES } from '../../src/workflows/parties/browser';
import type {
  HostRequest,
  OnboardingRequest,
  Route,
  SigningMode,
} from '../../src/workflows/parties';
import {
  disclosure,
  html,
  link,
  nothing,
  participantPicker,
  select,
  synchronizerPicker,
  textField,
  toolbar,
  type Choice,
  type Content,
} from '../shared';
import type { PanelContext } from '../shared/protocol';
import { keyChoices, keysPicker, thresholdPicker } from './key-pickers';

type Network = NonNullable<PanelContext['network']>;
type Right = HostRequest['permission'] | 'none';

export interface Form {
  kind: 'external' | 'local';
  hint: string;
  /** A stored key's fingerprint, or the curve of the party's own. */
  key: string;
  participant?: string;
  synchronizer?: string;
  route: Route;
  signing?: SigningMode;
  /** By participant name, where the user has chosen. */
  rights: Record<string, Right | undefined>;
  foreignHost: string;
  foreignRight: HostRequest['permission'];
  confirmationThreshold?: number;
  moreKeys: string[];
  keyThreshold?: number;
  namespaceKey: string;
}

export const BLANK_FORM: Form = {
  kind: 'external',
  hint: '',
  key: 'ed25519',
  route: 'ledger',
  rights: {},
  foreignHost: '',
  foreignRight: 'confirmation',
  moreKeys: [],
  namespaceKey: '',
};

/** For another network: the party's name and keys, but nothing about where it is hosted. */
export function withoutHosts(form: Form): Form {
  const { kind, hint, key, signing, moreKeys, keyThreshold, namespaceKey } = form;
  return { ...BLANK_FORM, kind, hint, key, signing, moreKeys, keyThreshold, namespaceKey };
}

const isCurve = (key: string): key is Curve => CURVES.includes(key as Curve);

/** Drops what was chosen on another network, or has been deleted since. */
export function fitted(form: Form, network: Network, keys: KeyInfo[]): Form {
  const stored = (fingerprint: string): boolean =>
    keys.some((key) => key.fingerprint === fingerprint);
  const { participants, synchronizers } = network;
  const key = isCurve(form.key) || stored(form.key) ? form.key : BLANK_FORM.key;
  return {
    ...form,
    key,
    participant: (participants.find(({ name }) => name === form.participant) ?? participants[0])
      ?.name,
    synchronizer: synchronizers.find(({ alias }) => alias === form.synchronizer)?.alias,
    moreKeys: form.moreKeys.filter((each) => stored(each) && each !== key),
    namespaceKey: stored(form.namespaceKey) ? form.namespaceKey : '',
  };
}

const rightOf = (form: Form, name: string): Right =>
  form.rights[name] ?? (name === form.participant ? 'confirmation' : 'none');

function hostsOf(form: Form, network: Network): HostRequest[] {
  const own = network.participants.flatMap(({ name }) => {
    const permission = rightOf(form, name);
    return permission === 'none' ? [] : { participant: name, permission };
  });
  const uid = form.foreignHost.trim();
  return uid ? [...own, { participant: uid, permission: form.foreignRight }] : own;
}

const confirmingIn = (hosts: HostRequest[]): number =>
  hosts.filter(({ permission }) => permission === 'confirmation').length;

const atMost = (value: number | undefined, most: number): number | undefined =>
  value === undefined || value > most ? undefined : value;

export function requestOf(form: Form, network: Network): OnboardingRequest {
  const { key, route, synchronizer, moreKeys } = form;
  const hosts = hostsOf(form, network);
  return {
    hint: form.hint.trim(),
    route,
    synchronizer,
    signing: route === 'validator' ? undefined : form.signing,
    hosts,
    confirmationThreshold: atMost(form.confirmationThreshold, confirmingIn(hosts)),
    ...(isCurve(key)
      ? { curve: key, keys: moreKeys, withOwnKey: true }
      : { keys: [key, ...moreKeys] }),
    keyThreshold: atMost(form.keyThreshold, 1 + moreKeys.length),
    namespaceKey: form.namespaceKey || undefined,
  };
}

/** Why the chosen route is closed on this network, if it is. */
export function routeObstacle(form: Form, network: Network): string | undefined {
  const hosts = network.participants.filter(({ name }) => rightOf(form, name) !== 'none');
  const lacking = hosts.find(
    (host) =>
      (form.route === 'admin' && !host.adminApi) ||
      (form.route === 'validator' && !host.validatorApi),
  );
  return lacking && `${lacking.name} has no ${ROUTE_LABELS[form.route]} here.`;
}

const RIGHTS: Choice<HostRequest['permission']>[] = [
  { value: 'confirmation', label: 'Confirms' },
  { value: 'observation', label: 'Observes' },
];

const ROUTE_HINTS: Record<Route, string> = {
  ledger: 'The participant generates the topology; with several keys it is built here.',
  admin: 'The topology is built here, sent with AddTransactions and approved with Authorize.',
  validator: 'A Splice validator generates the topology. One Ed25519 key and one host.',
};

export interface FormProps {
  form: Form;
  network: Network;
  keys: KeyInfo[];
  change(changes: Partial<Form>): void;
  submit(): void;
  importKey(): void;
}

function hostOptions({ form, network, change }: FormProps): Content {
  const choices: Choice<Right>[] = [{ value: 'none', label: 'Does not host it' }, ...RIGHTS];
  return html`${toolbar(
    ...network.participants.map(({ name }) =>
      select(name, rightOf(form, name), choices, (right) =>
        change({ rights: { ...form.rights, [name]: right } }),
      ),
    ),
  )}
  ${textField(
    "Someone else's participant",
    form.foreignHost,
    (foreignHost) => change({ foreignHost }),
    {
      hint: 'Its operator approves the party on their side.',
      placeholder: 'participant::1220…',
    },
  )}
  ${
    form.foreignHost.trim()
      ? select('Its right', form.foreignRight, RIGHTS, (foreignRight) => change({ foreignRight }))
      : nothing
  }
  ${thresholdPicker(
    'Hosts that must confirm',
    form.confirmationThreshold,
    confirmingIn(hostsOf(form, network)),
    (confirmationThreshold) => change({ confirmationThreshold }),
  )}`;
}

function keyOptions({ form, keys, change }: FormProps): Content {
  const others = keys.filter(({ fingerprint }) => fingerprint !== form.key);
  return html`${keysPicker('More signing keys', form.moreKeys, others, (moreKeys) => change({ moreKeys }))}
  ${thresholdPicker(
    'Keys that must sign',
    form.keyThreshold,
    1 + form.moreKeys.length,
    (keyThreshold) => change({ keyThreshold }),
  )}
  ${select(
    'Namespace key',
    form.namespaceKey,
    [{ value: '', label: 'The first signing key' }, ...keyChoices(keys)],
    (namespaceKey) => change({ namespaceKey }),
    { hint: "It gives the party its id, and may change the party's hosts and keys." },
  )}`;
}

function routeOptions({ form, change }: FormProps): Content {
  const routes = ROUTES.map((value) => ({ value, label: ROUTE_LABELS[value] }));
  const modes: Choice<SigningMode>[] = [
    { value: 'multi-hash', label: 'All at once, by their multi-hash' },
    { value: 'single', label: 'Each transaction singly' },
  ];
  const fixed = form.route === 'validator';
  return html`${select('Route', form.route, routes, (route) => change({ route }), { hint: ROUTE_HINTS[form.route] })}
  ${select('Signing', fixed ? 'single' : (form.signing ?? 'multi-hash'), modes, (signing) => change({ signing }), { disabled: fixed })}`;
}

function externalFields(props: FormProps): Content {
  const { form, network, keys, change } = props;
  const own = CURVES.map((value) => ({ value, label: `Its own ${CURVE_LABELS[value]} key` }));
  const place = network.shared ? "the editor's secret storage" : 'a file that only you can read';
  const keyCount = new Set([form.key, ...form.moreKeys, form.namespaceKey || form.key]).size;
  const counted = (count: number): string => (count === 1 ? '' : `: ${count}`);
  const folded = (summary: string, body: Content): Content =>
    disclosure(summary, html`<div class="stack">${body}</div>`);
  return html`${select(
      'Key',
      form.key,
      [...own, ...keyChoices(keys, 'Stored keys')],
      (key) => change({ key }),
      {
        hint: html`Its own key is named after the hint, and saved first, in ${place}.
        ${link('Import a key…', props.importKey)}`,
      },
    )}
    <div class="stack tight">
      ${folded(`Several hosts${counted(hostsOf(form, network).length)}`, hostOptions(props))}
      ${folded(`Several keys${counted(keyCount)}`, keyOptions(props))}
      ${folded(`Route: ${ROUTE_LABELS[form.route]}`, routeOptions(props))}
    </div>`;
}

export function formView(props: FormProps): Content {
  const { form, network, change } = props;
  const kinds: Choice<Form['kind']>[] = [
    { value: 'external', label: 'External: it signs with its own key' },
    { value: 'local', label: 'Local: its participant signs for it' },
  ];
  const aliases = network.synchronizers.map(({ alias }) => alias);
  const setSynchronizer = (synchronizer: string): void => change({ synchronizer });
  const where = [
    participantPicker(network, form.participant, (participant) =>
      change({ participant, rights: {} }),
    ),
    form.kind === 'local' && aliases.length > 1
      ? select(
          'Synchronizer',
          form.synchronizer ?? '',
          [{ value: '', label: 'All' }, ...aliases],
          setSynchronizer,
        )
      : synchronizerPicker(network, form.synchronizer, setSynchronizer),
  ].filter((picker) => picker !== nothing);
  return html`${textField('Party hint', form.hint, (hint) => change({ hint }), {
    hint: 'The readable start of its id.',
    placeholder: 'alice',
    onEnter: props.submit,
  })}
  ${select('Kind', form.kind, kinds, (kind) => change({ kind }))}
  ${where.length > 0 ? toolbar(...where) : nothing}
  ${form.kind === 'external' ? externalFields(props) : nothing}`;
}
