import { WorkbenchError } from '../../core/base/errors';
import type { NetworkKind } from './common/kind';
import type { KindName } from '../records/names';

export type KindLoaders = Partial<Record<KindName, () => Promise<NetworkKind<object>>>>;

/** Each loads on first use: Docker's client alone takes longer to load than a command may. */
export const KINDS: KindLoaders = {
  docker: async () => (await import('./docker/kind')).dockerKind,
  embedded: async () => (await import('./embedded/kind')).embeddedKind,
  local: async () => (await import('./local/kind')).localKind,
  localnet: async () => (await import('./localnet/kind')).localnetKind,
  remote: async () => (await import('./remote/kind')).remoteKind,
};

export function loadKind(kinds: KindLoaders, name: KindName): Promise<NetworkKind<object>> {
  const load = kinds[name];
  if (load) return load();
  throw new WorkbenchError(`Networks of kind ${name} are not available.`, {
    wayOut: `Choose one of: ${Object.keys(kinds).join(', ')}.`,
  });
}
