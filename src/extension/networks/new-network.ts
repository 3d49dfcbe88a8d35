import * as vscode from 'vscode';
import { TOKEN_ALGORITHMS } from '../../core/crypto/token-claims';
import { DEFAULT_VERSION } from '../../networks/canton/version';
import { dpmInstallations } from '../../networks/local/installation';
import type { NetworkManager } from '../../networks/manager';
import { NAME_PATTERN, NAME_RULE, type KindName } from '../../networks/names';
import { ADDRESS_PATTERN, VERSION_PATTERN, type NetworkSettings } from '../../networks/spec';
import { askLocalNet } from '../localnet/new-localnet';
import { cancellation } from '../workbench';
import { ask, pick } from './choose';

const TITLE = 'New Network';

export interface NewNetwork {
  name: string;
  settings: NetworkSettings;
  token?: string;
}

const KINDS: (vscode.QuickPickItem & { value: KindName })[] = [
  {
    value: 'embedded',
    label: '$(zap) Embedded simulator',
    detail: 'Nothing to install, ready at once. No consensus or encryption.',
  },
  {
    value: 'docker',
    label: '$(vm) Canton in Docker',
    detail: 'Real Canton, from the canton-base image.',
  },
  {
    value: 'local',
    label: '$(terminal) Canton on this machine',
    detail: 'Real Canton without Docker, from dpm or CANTON_HOME.',
  },
  {
    value: 'localnet',
    label: '$(globe) Splice LocalNet',
    detail: 'Canton Coin, wallets and validators, in Docker. Find one that runs, or run one.',
  },
  {
    value: 'remote',
    label: '$(cloud) Remote participant',
    detail: 'Connect to one that runs elsewhere, with TLS and a token.',
  },
];

const SHAPES = [
  { label: 'One participant', participants: 1, synchronizers: 1 },
  {
    label: 'Two participants',
    description: 'to see who sees what',
    participants: 2,
    synchronizers: 1,
  },
  { label: 'Three participants', participants: 3, synchronizers: 1 },
  {
    label: 'Two participants, two synchronizers',
    description: 'to reassign contracts',
    participants: 2,
    synchronizers: 2,
  },
];

const STORAGES: (vscode.QuickPickItem & { settings: NetworkSettings })[] = [
  { label: 'Files', description: 'kept over restarts', settings: { storage: 'file' } },
  { label: 'Memory', description: 'lost at each stop', settings: { storage: 'memory' } },
  {
    label: 'Memory, with static time',
    description: 'time moves only when it is set',
    settings: { storage: 'memory', staticTime: true },
  },
  {
    label: 'Postgres',
    description: 'in a container of its own',
    settings: { storage: 'postgres' },
  },
];

async function askVersion(manager: NetworkManager, kind: KindName): Promise<string | undefined> {
  if (kind === 'local') {
    const versions = (await dpmInstallations(manager.host)).map(({ version }) => ({
      label: `${version}`,
    }));
    if (versions.length < 2) return undefined;
    return (await pick(TITLE, versions, 'Which Canton?')).label;
  }
  const version = await ask({
    title: TITLE,
    prompt: `The Canton version, from 3.4 to 3.7. Leave it empty for ${manager.host.env.CANTON_IMAGE || DEFAULT_VERSION}.`,
    validateInput: (text) =>
      !text || VERSION_PATTERN.test(text.trim()) ? undefined : 'Such as 3.5.19.',
  });
  return version || undefined;
}

const AUTHS = [
  { label: 'No auth', description: 'anyone on this machine may call it', auth: undefined },
  ...TOKEN_ALGORITHMS.map((algorithm) => ({ label: `${algorithm} tokens`, auth: { algorithm } })),
];

async function askOwn(manager: NetworkManager, kind: KindName): Promise<NetworkSettings> {
  const { participants, synchronizers } = await pick(TITLE, SHAPES, 'How many nodes?');
  const storages = STORAGES.filter(
    ({ settings }) => kind !== 'embedded' || settings.storage !== 'postgres',
  );
  const { settings } = await pick(TITLE, storages, 'Where is the data kept?');
  const version = kind === 'embedded' ? undefined : await askVersion(manager, kind);
  const { auth } = await pick(TITLE, AUTHS, 'Should it ask for tokens?');
  return { kind, participants, synchronizers, version, auth, ...settings };
}

export function askToken(title: string): Promise<string> {
  return ask({
    title,
    prompt: 'The token. Leave it empty if the participant asks for none.',
    password: true,
  });
}

async function askRemote(): Promise<Omit<NewNetwork, 'name'>> {
  const askAddress = (prompt: string, optional: boolean): Promise<string> =>
    ask({
      title: TITLE,
      prompt,
      placeHolder: 'host:port',
      validateInput: (text) =>
        (optional && !text) || ADDRESS_PATTERN.test(text.trim())
          ? undefined
          : 'Write it as host:port.',
    });
  const ledgerApi = await askAddress("The participant's gRPC Ledger API.", false);
  const adminApi =
    (await askAddress('Its Admin API. Leave it empty if you have no access.', true)) || undefined;
  const transports = [
    { label: 'TLS', description: "trust the system's authorities", tls: true },
    {
      label: 'TLS, with my own authority…',
      description: 'choose a PEM file',
      tls: true,
      own: true,
    },
    { label: 'No TLS', description: 'the token travels in the clear' },
  ];
  const { tls, own } = await pick(TITLE, transports, 'How is it reached?');
  const files = own
    ? await vscode.window.showOpenDialog({ title: "The authority's certificate" })
    : [];
  if (!files) throw cancellation();
  const remote = {
    participants: [{ name: 'participant1', ledgerApi, adminApi }],
    tls: tls ? { caFile: files.at(0)?.fsPath } : undefined,
  };
  return { settings: { kind: 'remote', remote }, token: await askToken(TITLE) };
}

export async function askNewNetwork(manager: NetworkManager): Promise<NewNetwork> {
  const { value: kind } = await pick(TITLE, KINDS, 'What should run?');
  const answers =
    kind === 'remote'
      ? await askRemote()
      : { settings: await (kind === 'localnet' ? askLocalNet(manager) : askOwn(manager, kind)) };
  const taken = (await manager.store.names()).map((name) => name.toLowerCase());
  let suggestion: string = kind;
  for (let number = 2; taken.includes(suggestion); number++) suggestion = `${kind}-${number}`;
  const name = await ask({
    title: TITLE,
    prompt: "The network's name.",
    value: suggestion,
    validateInput(text) {
      const name = text.trim().toLowerCase();
      if (taken.includes(name)) return 'A network has that name already.';
      return NAME_PATTERN.test(name) ? undefined : `${NAME_RULE}.`;
    },
  });
  return { name, ...answers };
}
