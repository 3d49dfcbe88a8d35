import type { NetworkEndpoints } from '../../src/core/canton/endpoints';
import { NetworkManager } from '../../src/networks/manager/manager';

/** Makes a running network known in a state folder, so that `runCli` or an editor can use it. */
export function attachNetwork(home: string, endpoints: NetworkEndpoints, name = 'test') {
  const remote = {
    participants: endpoints.participants,
    synchronizers: endpoints.synchronizers.map(({ id: _id, ...rest }) => rest),
    shared: endpoints.shared ?? false,
  };
  return new NetworkManager({ home }).up(name, { kind: 'remote', remote });
}
