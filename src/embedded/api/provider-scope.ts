// Keeps the users of an identity provider to that provider's users and parties.
import type { DescMessage } from '@bufbuild/protobuf';
import { missing } from '../base/errors';
import type { Participant } from '../node/participant';
import type { AnyRequest } from './rules';

/** The part of a request that names the provider which it is about. */
export function scopeOf(
  schema: DescMessage,
  request: AnyRequest,
): { identityProviderId?: string } | undefined {
  return 'identityProviderId' in schema.field ? request : (request.user ?? request.partyDetails);
}

/** Only a participant's administrator may give rights to any party. */
export function checkPartiesInScope(
  { state }: Participant,
  { rights = [] }: AnyRequest,
  identityProviderId: string,
): void {
  const foreign = rights
    .flatMap(({ kind }) =>
      kind.case === 'canActAs' || kind.case === 'canReadAs' ? [kind.value.party] : [],
    )
    .filter((party) => {
      const record = state.parties.get(party);
      return !record || (record.identityProviderId ?? '') !== identityProviderId;
    });
  if (foreign.length === 0) return;
  throw missing(
    'UNKNOWN_RESOURCE',
    `Provided parties have not been found in identity_provider_id=\`${identityProviderId}\`: [${foreign.join()}].`,
  );
}
