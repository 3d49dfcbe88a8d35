// Any web page can send a request to loopback, also under a name of its own that resolves to it.
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http';
import { clipped } from '../../../core/base/words';
import { PlainRefusal } from './operations/replies';

const LOOPBACK_HOST = /^(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d{1,5})?$/i;

const hostOf = (origin: string): string => /^https?:\/\/(.*)$/i.exec(origin)?.[1] ?? '';
const nameOf = (host: string): string => host.replace(/:\d+$/, '').toLowerCase();

function refuse(header: string, value: string): never {
  throw new PlainRefusal(
    403,
    `The ${header} ${clipped(value, 200)} is refused: the embedded ledger serves only this machine. ` +
      'To allow another origin, and its host, start the network with --allow-origin ORIGIN.',
  );
}

export function checkSource({ host, origin }: IncomingHttpHeaders, allowed: string[]): void {
  if (host !== undefined && !LOOPBACK_HOST.test(host)) {
    if (!allowed.some((each) => nameOf(hostOf(each)) === nameOf(host))) refuse('Host', host);
  }
  if (origin !== undefined && !LOOPBACK_HOST.test(hostOf(origin))) {
    if (!allowed.some((each) => each.toLowerCase() === origin.toLowerCase()))
      refuse('Origin', origin);
  }
}

/** For a request whose source has been checked. */
export const corsHeaders = ({ origin }: IncomingHttpHeaders): OutgoingHttpHeaders | undefined =>
  origin === undefined
    ? undefined
    : {
        'access-control-allow-origin': origin,
        'access-control-allow-credentials': 'true',
        'access-control-expose-headers': 'Canton-Package-Hash',
        vary: 'Origin',
      };

export const preflightHeaders = (headers: IncomingHttpHeaders): OutgoingHttpHeaders => ({
  'access-control-allow-methods': 'GET, HEAD, POST, PATCH, DELETE',
  'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
  'access-control-allow-private-network': 'true',
  'access-control-max-age': '600',
});
