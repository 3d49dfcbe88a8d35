// Scripts that seed a network. The note that one has run is kept in the ledger's own data, so it
// goes with a snapshot. A reset may keep users, and with them the note, but it never keeps a DAR:
// so a note names the upload of its script, and holds only as long as that does.
import { createHash } from 'node:crypto';
import { PackageManagementService, UserManagementService } from '#proto/ledger-admin';
import type { Task } from '../../core/base/task';
import { formatTimestamp } from '../../core/base/time';
import type { Network } from '../../core/client';
import type { Dar } from '../../daml/dar/read-dar';
import { requireScript } from '../../daml/script';
import { openTestDar, runScript, ScriptFailed } from '../scripts';
import type { DeclaredScript } from './declared';

/** Every participant has this user. */
const NOTE_HOLDER = 'participant_admin';

export interface Seed extends Omit<DeclaredScript, 'dar'> {
  dar: Dar;
  note: string;
  isDue: boolean;
}

/** By package id, a text that tells this upload of it from any other. */
async function uploadsOn(network: Network, { signal }: Task): Promise<Map<string, string>> {
  const service = network.participant().ledger.service(PackageManagementService);
  const { packageDetails } = await service.listKnownPackages({}, { signal });
  return new Map(
    packageDetails.map(({ packageId, knownSince }) => [
      packageId,
      `${packageId} ${formatTimestamp(knownSince)}`,
    ]),
  );
}

/** An empty text removes it. */
async function writeNote(
  network: Network,
  note: string,
  text: string,
  { signal }: Task,
): Promise<void> {
  const user = { id: NOTE_HOLDER, metadata: { annotations: { [note]: text } } };
  const users = network.participant().ledger.service(UserManagementService);
  await users.updateUser({ user, updateMask: { paths: ['metadata.annotations'] } }, { signal });
}

/** Call it before anything is uploaded. */
export async function planSeeds(
  network: Network,
  scripts: readonly DeclaredScript[],
  task: Task,
): Promise<Seed[]> {
  const users = network.participant().ledger.service(UserManagementService);
  const { user } = await users.getUser({ userId: NOTE_HOLDER }, { signal: task.signal });
  const uploads = new Set((await uploadsOn(network, task)).values());
  const seeds: Seed[] = [];
  for (const script of scripts) {
    const dar = await openTestDar(script.dar);
    requireScript(dar.main, script.name);
    // A new build of the DAR is no reason to seed again; another input is.
    const identity = JSON.stringify([dar.main.name, script.name, script.input ?? null]);
    const note = `canton-workbench/seeded-${createHash('sha256').update(identity).digest('hex').slice(0, 32)}`;
    const noted = user?.metadata?.annotations[note];
    const isDue = !noted || !uploads.has(noted);
    if (noted && isDue) await writeNote(network, note, '', task);
    seeds.push({ ...script, dar, note, isDue });
  }
  return seeds;
}

export async function runSeed(
  network: Network,
  seed: Seed,
  parties: ReadonlyMap<string, string>,
  task: Task,
): Promise<void> {
  const { dar, name, input, note } = seed;
  const participant = network.participant(seed.participant);
  const partyOf = (text: string): string => parties.get(text) ?? text;
  const request = { dar, name, input, partyOf, participant, upload: true, takesOver: true };
  await runScript(request, task).catch((error: unknown) => {
    if (!(error instanceof ScriptFailed)) throw error;
    const again = 'The next `up` runs it again from its start; `reset` clears the ledger first.';
    const wayOut = [error.wayOut, again].filter(Boolean).join(' ');
    throw new ScriptFailed(name, error.failure, error.transactions, wayOut);
  });
  await writeNote(network, note, (await uploadsOn(network, task)).get(dar.main.id)!, task);
}
