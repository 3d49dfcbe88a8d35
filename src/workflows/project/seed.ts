// Scripts that seed a network. The note that one has run is kept in the ledger's own data, so a
// reset, or a snapshot from before it, takes the note away with what the script did.
import { createHash } from 'node:crypto';
import { UserManagementService } from '#proto/ledger-admin';
import type { Task } from '../../core/base/task';
import type { Network } from '../../core/client';
import { openTestDar, runScript, ScriptFailed } from '../scripts';
import type { DeclaredScript } from './declared';

/** Every participant has this user. */
const NOTE_HOLDER = 'participant_admin';

export interface SeedOutcome {
  name: string;
  /** False when it had run on this network before. */
  ran: boolean;
}

/** A new build of the DAR is no reason to seed again; another input is. */
function noteOf({ name, input }: DeclaredScript, packageName: string): string {
  const hash = createHash('sha256').update(JSON.stringify([packageName, name, input ?? null]));
  return `canton-workbench/seeded-${hash.digest('hex').slice(0, 32)}`;
}

export async function seed(
  network: Network,
  script: DeclaredScript,
  parties: ReadonlyMap<string, string>,
  task: Task,
): Promise<SeedOutcome> {
  const { name, input } = script;
  const call = { signal: task.signal };
  const dar = await openTestDar(script.dar);
  const note = noteOf(script, dar.main.name);
  const users = network.participant().ledger.service(UserManagementService);
  const { user } = await users.getUser({ userId: NOTE_HOLDER }, call);
  if (user?.metadata?.annotations[note]) return { name, ran: false };
  const participant = network.participant(script.participant);
  const partyOf = (text: string): string => parties.get(text) ?? text;
  await runScript({ dar, name, input, partyOf, participant, upload: true }, task).catch(
    (error: unknown) => {
      if (!(error instanceof ScriptFailed)) throw error;
      const again = 'The next `up` runs it again from its start; `reset` clears the ledger first.';
      const wayOut = [error.wayOut, again].filter(Boolean).join(' ');
      throw new ScriptFailed(name, error.failure, error.transactions, wayOut);
    },
  );
  const noted = { id: NOTE_HOLDER, metadata: { annotations: { [note]: name } } };
  await users.updateUser({ user: noted, updateMask: { paths: ['metadata.annotations'] } }, call);
  return { name, ran: true };
}
