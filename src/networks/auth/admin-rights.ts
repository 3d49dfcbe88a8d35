import { connect, type CredentialsFor } from '../../core/client';
import type { NetworkEndpoints } from '../../core/canton/endpoints';
import type { Task } from '../../core/base/task';
import { changeRights } from '../../workflows/users';
import { ADMIN_USER } from './issuer';

/** Lets the workbench see every party's transactions, and execute those that are signed. */
export async function grantOversight(
  endpoints: NetworkEndpoints,
  credentials: CredentialsFor | undefined,
  { signal }: Task,
): Promise<void> {
  const network = connect(endpoints, credentials);
  try {
    for (const participant of network.participants) {
      const rights = [{ kind: 'readAsAny' as const }, { kind: 'executeAsAny' as const }];
      await changeRights(participant, ADMIN_USER, 'grant', rights, { signal });
    }
  } finally {
    network.close();
  }
}
