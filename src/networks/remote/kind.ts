import { StateService, VersionService } from '#proto/ledger';
import { connect, isRpcError, type CredentialsFor, type Network } from '../../core/client';
import type { NetworkEndpoints, SynchronizerEndpoints } from '../../core/client';
import { inputError } from '../../core/errors';
import type { NetworkKind, Site } from '../kind';
import type { RemoteSettings } from '../spec';
import { remoteCredentials } from './credentials';

const CONNECT_TIMEOUT_MS = 20_000;
const PROBE_TIMEOUT_MS = 5000;

const LACKS: NetworkEndpoints['lacks'] = {
  snapshots: "A remote network's data is not kept here, so it has no snapshots.",
  logs: "A remote network's logs are where it runs.",
  holdSynchronizer: 'Only the embedded simulator can hold its synchronizer.',
};

function remoteOf({ spec }: Site<object>): RemoteSettings {
  if (spec.remote) return spec.remote;
  throw inputError(
    `The remote network ${spec.name} has no address.`,
    'Give its Ledger API, as in --ledger-api host:port.',
  );
}

async function credentials(site: Site<object>): Promise<CredentialsFor> {
  const all = await remoteCredentials(site, remoteOf(site));
  return () => all;
}

async function ask<Result>(
  site: Site<object>,
  question: (network: Network) => Promise<Result>,
): Promise<Result> {
  const { participants } = remoteOf(site);
  const endpoints = { name: site.spec.name, participants, synchronizers: [] };
  const network = connect(endpoints, await credentials(site));
  try {
    return await question(network);
  } finally {
    network.close();
  }
}

async function findSynchronizers(
  site: Site<object>,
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
        const given = remoteOf(site).synchronizers?.find((each) => each.alias === alias);
        if (!found.has(id)) found.set(id, { ...given, alias, id });
      }
    } catch (error) {
      if (!isRpcError(error, 'PERMISSION_DENIED')) throw error;
      site.warn(`The token may not list the synchronizers of ${name}.`);
    }
  }
  return [...found.values()].sort((a, b) => a.alias.localeCompare(b.alias));
}

export const remoteKind: NetworkKind<object> = {
  credentials,
  isAttached: () => true,

  async start(site, { signal, progress }) {
    const { participants, shared = true } = remoteOf(site);
    progress?.(`Connecting to ${participants.map(({ ledgerApi }) => ledgerApi).join(', ')}`);
    const synchronizers = await ask(site, (network) => findSynchronizers(site, network, signal));
    return { name: site.spec.name, participants, synchronizers, lacks: LACKS, shared };
  },

  async stop() {},

  probe: (site) =>
    ask(site, async ({ participants }) => {
      const options = { timeoutMs: PROBE_TIMEOUT_MS };
      await Promise.all(
        participants.map(({ ledger }) =>
          ledger.service(VersionService).getLedgerApiVersion({}, options),
        ),
      );
      return { state: 'running' };
    }),
};
