import type { Command } from 'commander';
import type { Network, Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { NetworkManager } from '../../networks/manager/manager';
import type { GlobalOptions } from './action';
import { projectNetwork } from './project';

export interface ParticipantOptions extends GlobalOptions {
  participant?: string;
}

/** Adds `--participant`, which `withParticipant` reads. */
export const participantOption = (command: Command): Command =>
  command.option('--participant <name>', 'the participant to use; the first unless given');

export async function networkManager(): Promise<NetworkManager> {
  const { NetworkManager } = await import('../../networks/manager/manager');
  return new NetworkManager();
}

/** Runs `work` on the network that `--network` names, the project's, or the only one that runs. */
export async function withNetwork<Result>(
  options: GlobalOptions,
  work: (network: Network) => Promise<Result>,
): Promise<Result> {
  const manager = await networkManager();
  const network = await manager.open(options.network ?? (await projectNetwork(manager, options)));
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
  const network = options.offline
    ? undefined
    : await (await networkManager()).open(options.network).catch((error: unknown) => {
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
  options: ParticipantOptions,
  work: (participant: Participant, network: Network) => Promise<Result>,
): Promise<Result> {
  return withNetwork(options, (network) => work(network.participant(options.participant), network));
}
