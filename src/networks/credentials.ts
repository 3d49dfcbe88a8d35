import type { CredentialsFor } from '../core/client';
import type { ManagedNetwork } from './managed-network';

/** How each API of a network is reached. Every connection that the manager opens asks here. */
export async function credentialsOf(network: ManagedNetwork): Promise<CredentialsFor | undefined> {
  return network.kind.credentials?.(network);
}
