// Where a remote network's token goes.
import { isLoopback } from '../../../core/client/tokens';
import type { RemoteSettings } from '../../records/spec';

type Places = Pick<RemoteSettings, 'participants' | 'synchronizers' | 'tls'>;

function grpcAddresses({ participants, synchronizers = [] }: Places): string[] {
  return [
    ...participants.flatMap(({ ledgerApi, adminApi }) => [ledgerApi, adminApi]),
    ...synchronizers.flatMap((each) => [each.sequencerAdminApi, each.mediatorAdminApi]),
  ].filter((address) => address !== undefined);
}

/** As URLs, so that the same host without TLS, or under another server name, is another place. */
export function recipientsOf(remote: Places): string[] {
  const { tls, participants } = remote;
  const name = tls?.serverName ? `#${tls.serverName}` : '';
  const urls = [
    ...grpcAddresses(remote).map((address) => `${tls ? 'grpcs' : 'grpc'}://${address}${name}`),
    ...participants.flatMap(({ jsonApi, validatorApi }) =>
      [jsonApi, validatorApi].flatMap((url) => (url ? new URL(url).origin : [])),
    ),
  ];
  return [...new Set(urls.map((url) => url.toLowerCase()))].sort();
}

/** The hosts beyond this machine that would get a token unencrypted. */
export const exposedHosts = (remote: Places): string[] =>
  recipientsOf(remote).flatMap((url) => {
    const [scheme, host] = url.split('://');
    const hostname = host.replace(/:\d+$/, '');
    return ['grpc', 'http'].includes(scheme) && !isLoopback({ hostname }) ? host : [];
  });
