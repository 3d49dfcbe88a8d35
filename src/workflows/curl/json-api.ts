// How curl reaches a participant's JSON Ledger API.
import { WorkbenchError } from '../../core/base/errors';
import type { Participant } from '../../core/client';

/** Its base URL, with no slash at the end. */
export function jsonApiOf({ name, network }: Participant): string {
  const url = network.endpoints.participants.find((each) => each.name === name)?.jsonApi;
  if (url) return url.replace(/\/+$/, '');
  throw new WorkbenchError(`curl needs the JSON API, and no address of it is known for ${name}.`, {
    code: 'NO_JSON_API',
    wayOut: "Turn on jsonApi in the network's settings, or start it with --json-api.",
  });
}

/** No token is written: the shell takes one from `TOKEN`. */
export const curlFlags = ({ ledger }: Participant): string =>
  `-sS --fail-with-body${ledger.credentials.tokens ? ' -H "Authorization: Bearer $TOKEN"' : ''}`;
