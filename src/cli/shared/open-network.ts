import { WorkbenchError } from '../../core/base/errors';
import type { Network, Participant } from '../../core/client';
import type { NetworkManager } from '../../networks/manager/manager';
import type { PARTICIPANT } from './options';
import type { GlobalOptions, OptionsOf } from './program';
import { projectNetwork } from './project';
import { note } from './output';

export async function networkManager(): Promise<NetworkManager> {
  const { NetworkManager } = await import('../../networks/manager/manager');
  return new NetworkManager();
}

/** The network that `--network` names, or the one of this folder's project. */
export const chosenNetwork = async (
  manager: NetworkManager,
  options: GlobalOptions,
): Promise<string | undefined> => options.network ?? (await projectNetwork(manager, options));

/** The argument wins over `--network`, but not in silence. */
export function namedNetwork(
  name: string | undefined,
  { network }: GlobalOptions,
): string | undefined {
  if (name !== undefined && network !== undefined && name !== network) {
    note(`warning: two networks are named, so this acts on ${name} and not on ${network}.`);
  }
  return name ?? network;
}

/** The network that an argument or `--network` names, or the one that is meant without. */
export async function targetOf(
  manager: NetworkManager,
  options: GlobalOptions,
  name?: string,
): Promise<string> {
  const target =
    namedNetwork(name, options) ??
    (await chosenNetwork(manager, options)) ??
    (await manager.implied());
  if (target !== undefined) return target;
  throw new WorkbenchError('There is no network yet.', {
    code: 'NO_NETWORK',
    wayOut: 'Start one with `up`.',
  });
}

/** Runs `work` on the network that `--network` names, the project's, or the only one that runs. */
export async function withNetwork<Result>(
  options: GlobalOptions,
  work: (network: Network) => Promise<Result>,
): Promise<Result> {
  const manager = await networkManager();
  const network = await manager.open(await chosenNetwork(manager, options));
  try {
    return await work(network);
  } finally {
    network.close();
  }
}

/** For work that needs no network, and is the better for one that runs. */
export async function withNetworkIfAny<Result>(
  options: GlobalOptions & { offline?: boolean },
  work: (network: Network | undefined) => Promise<Result>,
): Promise<Result> {
  if (options.offline) return work(undefined);
  const manager = await networkManager();
  const network = await manager
    .open(await chosenNetwork(manager, options))
    .catch((error: unknown) => {
      if (options.network || !(error instanceof WorkbenchError)) throw error;
      return undefined;
    });
  try {
    return await work(network);
  } finally {
    network?.close();
  }
}

export function withParticipant<Result>(
  options: OptionsOf<typeof PARTICIPANT>,
  work: (participant: Participant, network: Network) => Promise<Result>,
): Promise<Result> {
  return withNetwork(options, (network) => work(network.participant(options.participant), network));
}
