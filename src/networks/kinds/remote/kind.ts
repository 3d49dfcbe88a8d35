import { StateService, VersionService } from '#proto/ledger';
import { connect, type CredentialsFor, type Network } from '../../../core/client';
import { isRpcError } from '../../../core/canton/rpc-error';
import type { NetworkEndpoints, SynchronizerEndpoints } from '../../../core/canton/endpoints';
import { inputError } from '../../../core/base/errors';
import { listed } from '../../../core/base/words';
import type { NetworkKind, NetworkInstance } from '../common/kind';
import type { RemoteSettings } from '../../records/spec';
import { exposedHosts } from './addresses';
import { remoteCredentials } from './credentials';
import { bindOlderToken, savedToken } from './saved-tokens';

const CONNECT_TIMEOUT_MS = 20_000;
const PROBE_TIMEOUT_MS = 5000;

const LACKS: NetworkEndpoints['lacks'] = {
  snapshots: "A remote network's data is not kept here, so it has no snapshots.",
  logs: "A remote network's logs are where it runs.",
  holdSynchronizer: 'Only the embedded simulator can hold its synchronizer.',
};

function remoteOf({ spec }: NetworkInstance<object>): RemoteSettings {
  if (spec.remote) return spec.remote;
  throw inputError(
    `The remote network ${spec.name} has no address.`,
    'Give its Ledger API, as in --ledger-api host:port.',
  );
}

async function credentials(instance: NetworkInstance<object>): Promise<CredentialsFor> {
  const all = await remoteCredentials(instance, remoteOf(instance));
  return () => all;
}

/** Also before a start, and after one that failed. */
export async function connectToRemote(instance: NetworkInstance<object>): Promise<Network> {
  const { participants } = remoteOf(instance);
  return connect(
    { name: instance.spec.name, participants, synchronizers: [] },
    await credentials(instance),
  );
}

async function ask<Result>(
  instance: NetworkInstance<object>,
  question: (network: Network) => Promise<Result>,
): Promise<Result> {
  const network = await connectToRemote(instance);
  try {
    return await question(network);
  } finally {
    network.close();
  }
}

async function findSynchronizers(
  instance: NetworkInstance<object>,
  network: Network,
  signal?: AbortSignal,
): Promise<SynchronizerEndpoints[]> {
  const found = new Map<string, SynchronizerEndpoints>();
  const options = { signal, timeoutMs: CONNECT_TIMEOUT_MS };
  for (const { name, ledger } of network.participants) {
    try {
      const answer = await ledger.service(StateService).getConnectedSynchronizers({}, options);
      for (const {
        synchronizerAlias: alias,
        synchronizerId: id,
      } of answer.connectedSynchronizers) {
        const given = remoteOf(instance).synchronizers?.find((each) => each.alias === alias);
        if (!found.has(id)) found.set(id, { ...given, alias, id });
      }
    } catch (error) {
      if (!isRpcError(error, 'PERMISSION_DENIED')) throw error;
      instance.warn(`The token may not list the synchronizers of ${name}.`);
    }
  }
  return [...found.values()].sort((a, b) => a.alias.localeCompare(b.alias));
}

/** What can be told from here of a refusal, for which a node gives no reason. */
async function adviceOn(
  instance: NetworkInstance<object>,
  token: string | undefined,
): Promise<string> {
  const { name } = instance.spec;
  if (!token) {
    const { withheld } = await savedToken(instance);
    const why =
      withheld.length > 0 ? `: the one saved for ${name} was given for ${listed(withheld)}` : '';
    return `No token was sent${why}. Give one with --token-file or --token-env, or paste one in the editor.`;
  }
  const { checkToken, likelyCause } = await import('../../../core/crypto/tokens/check');
  const cause = likelyCause((await checkToken(token, { foreign: true })).findings);
  return `${cause ?? ''} \`token check FILE --network ${name}\` shows each check.`.trim();
}

export const remoteKind: NetworkKind<object> = {
  credentials,
  isAttached: () => true,
  beforeRedefinition: bindOlderToken,

  async start(instance, { signal, progress }) {
    const { participants, shared = true } = remoteOf(instance);
    progress?.(`Connecting to ${participants.map(({ ledgerApi }) => ledgerApi).join(', ')}`);
    const synchronizers = await ask(instance, async (network) => {
      const token = await network.participant().ledger.credentials.tokens?.token();
      const exposed = token ? exposedHosts(remoteOf(instance)) : [];
      const exposure =
        exposed.length > 0 &&
        `The token goes to ${listed(exposed)} without TLS, so others on the way can read and use it. Use --tls, and https for a validator.`;
      if (exposure) instance.warn(exposure);
      try {
        return await findSynchronizers(instance, network, signal);
      } catch (error) {
        // A failed start shows no warnings, and the token may have been sent all the same.
        if (exposure) progress?.(`warning: ${exposure}`);
        if (!isRpcError(error, 'UNAUTHENTICATED')) throw error;
        throw Object.assign(error, { wayOut: await adviceOn(instance, token) });
      }
    });
    return { name: instance.spec.name, participants, synchronizers, lacks: LACKS, shared };
  },

  async stop() {},

  probe: (instance) =>
    ask(instance, async ({ participants }) => {
      const options = { timeoutMs: PROBE_TIMEOUT_MS };
      await Promise.all(
        participants.map(({ ledger }) =>
          ledger.service(VersionService).getLedgerApiVersion({}, options),
        ),
      );
      return { state: 'running' };
    }),
};
