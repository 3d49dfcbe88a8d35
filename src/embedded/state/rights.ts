import type { Right } from '#proto/ledger-admin';
import type { UserRecord } from './model';

export interface RightsChange {
  granted?: Right[];
  revoked?: Right[];
}

/** Two rights are the same when their keys are. */
export const keyOfRight = ({ kind }: Right): string =>
  kind.value && 'party' in kind.value ? `${kind.case} ${kind.value.party}` : String(kind.case);

/** A new record, by which the user's open streams see that their authorization is stale. */
export function withRights(
  { user, rights }: UserRecord,
  { granted = [], revoked = [] }: RightsChange,
): UserRecord {
  const gone = new Set(revoked.map(keyOfRight));
  const kept = gone.size > 0 ? rights.filter((right) => !gone.has(keyOfRight(right))) : rights;
  return { user, rights: kept.concat(granted) };
}
