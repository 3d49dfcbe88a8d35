import { UserManagementService } from '#proto/ledger-admin';
import { isRpcError } from '../canton/rpc-error';
import type { Participant } from '.';
import { WorkbenchError } from '../base/errors';
import type { Task } from '../base/task';

/** The parties that the connection's user may read as; `undefined` when that is every party. */
export async function readableParties(
  participant: Participant,
  { signal }: Task = {},
): Promise<string[] | undefined> {
  if (!participant.ledger.credentials.tokens) return undefined;
  const response = await participant.ledger
    .service(UserManagementService)
    .listUserRights({}, { signal })
    .catch((error: unknown) => {
      // The token stands for no user: the node ignores it, or it is a privileged one.
      if (isRpcError(error, 'INVALID_ARGUMENT', 'NOT_FOUND', 'UNIMPLEMENTED')) return undefined;
      throw error;
    });
  if (!response) return undefined;
  const kinds = response.rights.map((right) => right.kind);
  if (kinds.some((kind) => ['canReadAsAnyParty', 'canActAsAnyParty'].includes(kind.case ?? ''))) {
    return undefined;
  }
  const parties = kinds.flatMap((kind) =>
    kind.case === 'canActAs' || kind.case === 'canReadAs' ? [kind.value.party] : [],
  );
  if (parties.length > 0) return [...new Set(parties)];
  throw new WorkbenchError(`The user ${participant.userId} may read as no party.`, {
    code: 'NO_READ_RIGHTS',
    wayOut: 'Grant it the right to read or act as one.',
  });
}
