import type * as vscode from 'vscode';
import { TOKEN_ALGORITHMS } from '../../core/crypto/tokens/claims';
import { DEFAULT_VERSION } from '../../networks/kinds/canton/version';
import { dpmInstallations } from '../../networks/kinds/local/installation';
import type { NetworkManager } from '../../networks/manager/manager';
import { NAME_PATTERN, NAME_RULE, type KindName } from '../../networks/records/names';
import {
  ADDRESS_PATTERN,
  VERSION_PATTERN,
  type NetworkSettings,
} from '../../networks/records/spec';
import { askLocalNet } from './new-localnet';
import { Steps } from './steps';

export interface NewNetwork {
  name: string;
  settings: NetworkSettings;
  token?: string;
}

const KINDS: (vscode.QuickPickItem & { value: KindName | 'splice' })[] = [
  {
    value: 'embedded',
    label: '$(zap) Embedded simulator',
    detail: 'Nothing to install, ready at once. No consensus or encryption.',
  },
  {
    value: 'splice',
    label: '$(credit-card) Canton Coin, embedded',
    detail: "Splice's validators, Scan and token standard on LocalNet's ports, without Docker.",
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

async function askVersion(
  steps: Steps,
  { host }: NetworkManager,
  kind: KindName,
): Promise<string | undefined> {
  if (kind === 'local') {
    const versions = (await dpmInstallations(host)).map(({ version }) => ({ label: `${version}` }));
    return versions.length < 2 ? undefined : (await steps.pick('Which Canton?', versions)).label;
  }
  const version = await steps.text({
    prompt: `The Canton version, from 3.4 to 3.7. Leave it empty for ${host.env.CANTON_IMAGE || DEFAULT_VERSION}.`,
    complaint: (text) => (!text || VERSION_PATTERN.test(text) ? undefined : 'Such as 3.5.19.'),
  });
  return version || undefined;
}

const AUTHS = [
  { label: 'No auth', description: 'anyone on this machine may call it', auth: undefined },
  ...TOKEN_ALGORITHMS.map((algorithm) => ({
    label: `${algorithm} tokens`,
    description: `issued here, with ${algorithm === 'HS256' ? 'a shared secret' : 'a key pair'}`,
    auth: { algorithm },
  })),
];

async function askOwn(
  steps: Steps,
  manager: NetworkManager,
  kind: KindName,
): Promise<NetworkSettings> {
  const { participants, synchronizers } = await steps.pick('How many nodes?', SHAPES);
  const storages = STORAGES.filter(
    ({ settings }) => kind !== 'embedded' || settings.storage !== 'postgres',
  );
  const { settings } = await steps.pick('Where is the data kept?', storages);
  const version = kind === 'embedded' ? undefined : await askVersion(steps, manager, kind);
  const { auth } = await steps.pick('Should it ask for tokens?', AUTHS);
  return { kind, participants, synchronizers, version, auth, ...settings };
}

export const TOKEN_QUESTION = {
  prompt: 'The token. Leave it empty if the participant asks for none.',
  password: true,
};

const TRANSPORTS = [
  { label: 'TLS', description: "trust the system's authorities", tls: true },
  { label: 'TLS, with my own authority…', description: 'choose a PEM file', tls: true, own: true },
  { label: 'No TLS', description: 'the token travels in the clear' },
];

async function askRemote(steps: Steps): Promise<Omit<NewNetwork, 'name'>> {
  const askAddress = (prompt: string, optional: boolean): Promise<string> =>
    steps.text({
      prompt,
      placeholder: 'host:port',
      complaint: (text) =>
        (optional && !text) || ADDRESS_PATTERN.test(text) ? undefined : 'Write it as host:port.',
    });
  const ledgerApi = await askAddress("The participant's gRPC Ledger API.", false);
  const adminApi =
    (await askAddress('Its Admin API. Leave it empty if you have no access.', true)) || undefined;
  const { tls, own } = await steps.pick('How is it reached?', TRANSPORTS);
  const caFile = own ? await steps.path({ title: "The authority's certificate" }) : undefined;
  const remote = {
    participants: [{ name: 'participant1', ledgerApi, adminApi }],
    tls: tls ? { caFile } : undefined,
  };
  return { settings: { kind: 'remote', remote }, token: await steps.text(TOKEN_QUESTION) };
}

async function askName(steps: Steps, { store }: NetworkManager, kind: string): Promise<string> {
  const taken = (await store.names()).map((name) => name.toLowerCase());
  let value = kind;
  for (let number = 2; taken.includes(value); number++) value = `${kind}-${number}`;
  return steps.text({
    prompt: "The network's name.",
    value,
    complaint(name) {
      if (taken.includes(name.toLowerCase())) return 'A network has that name already.';
      return NAME_PATTERN.test(name) ? undefined : `${NAME_RULE}.`;
    },
  });
}

export function askNewNetwork(manager: NetworkManager): Promise<NewNetwork> {
  return Steps.run('New Network', async (steps) => {
    const { value: kind } = await steps.pick('What should run?', KINDS);
    if (kind === 'splice')
      return { name: await askName(steps, manager, kind), settings: { splice: true } };
    const askSettings = kind === 'localnet' ? askLocalNet : askOwn;
    const answers =
      kind === 'remote'
        ? await askRemote(steps)
        : { settings: await askSettings(steps, manager, kind) };
    return { name: await askName(steps, manager, kind), ...answers };
  });
}
