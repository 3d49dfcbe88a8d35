// Brings a running network to what a project declares. Every step can be run twice.
import type { MessageInitShape } from '@bufbuild/protobuf';
import { UserManagementService, type RightSchema } from '#proto/ledger-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network } from '../../core/client';
import { KeyStore } from '../keys';
import type { Task } from '../../core/base/task';
import { uploadDarFiles } from '../packages';
import { allocateLocalParty, onboardParty } from '../parties';
import type { Declarations, DeclaredDar, DeclaredParty, DeclaredUser } from './declared';

export interface AppliedProject {
  file: string;
  dars: { path: string; mainPackageId: string }[];
  /** Party ids by their declared names. */
  parties: Record<string, string>;
  users: string[];
  /** `ran` is false for one that had run on this network before. */
  scripts?: { name: string; ran: boolean }[];
}

/** Those that go to the same participants go together, so that dependencies come first. */
async function ensureDars(
  network: Network,
  dars: DeclaredDar[],
  task: Task,
): Promise<AppliedProject['dars']> {
  const destinationOf = ({ participants }: DeclaredDar): string =>
    JSON.stringify(participants ?? null);
  const uploaded: AppliedProject['dars'] = [];
  for (const destination of new Set(dars.map(destinationOf))) {
    const group = dars.filter((dar) => destinationOf(dar) === destination);
    const to =
      group[0].participants?.map((name) => network.participant(name)) ?? network.participants;
    const uploads = await uploadDarFiles(
      to,
      group.map(({ path }) => path),
      task,
    );
    uploaded.push(...uploads.map(({ file, mainPackageId }) => ({ path: file, mainPackageId })));
  }
  return uploaded;
}

async function ensureParty(
  network: Network,
  home: string,
  party: DeclaredParty,
  task: Task,
): Promise<string> {
  const participant = network.participant(party.participant);
  if (!party.external) return allocateLocalParty(participant, party.name, task);
  const context = { network, keys: new KeyStore(home) };
  const hosts = [{ participant: participant.name, permission: 'confirmation' as const }];
  return (await onboardParty(context, { hint: party.name, hosts }, task)).partyId;
}

async function ensureUser(
  network: Network,
  user: DeclaredUser,
  parties: Map<string, string>,
  { signal }: Task,
): Promise<void> {
  const idOf = (party: string): string => parties.get(party) ?? party;
  const primaryParty = user.primaryParty ? idOf(user.primaryParty) : '';
  const actAs = user.actAs?.map(idOf) ?? (primaryParty ? [primaryParty] : []);
  const rights: MessageInitShape<typeof RightSchema>[] = [
    ...actAs.map((party) => ({ kind: { case: 'canActAs' as const, value: { party } } })),
    ...(user.readAs ?? []).map((party) => ({
      kind: { case: 'canReadAs' as const, value: { party: idOf(party) } },
    })),
    ...(user.admin ? [{ kind: { case: 'participantAdmin' as const, value: {} } }] : []),
  ];
  const users = network.participant(user.participant).ledger.service(UserManagementService);
  const wanted = { id: user.id, primaryParty };
  const existing = await users.getUser({ userId: user.id }, { signal }).catch((error: unknown) => {
    if (!isRpcError(error, 'USER_NOT_FOUND')) throw error;
  });
  if (!existing) {
    await users.createUser({ user: wanted, rights }, { signal });
    return;
  }
  if (primaryParty && existing.user?.primaryParty !== primaryParty) {
    await users.updateUser({ user: wanted, updateMask: { paths: ['primary_party'] } }, { signal });
  }
  await users.grantUserRights({ userId: user.id, rights }, { signal });
}

export async function applyProject(
  network: Network,
  home: string,
  project: Declarations,
  task: Task,
): Promise<AppliedProject> {
  const named = [...project.parties, ...project.users, ...(project.scripts ?? [])].map(
    ({ participant }) => participant,
  );
  // A misspelt participant is found before anything is changed.
  for (const name of [...named, ...project.dars.flatMap((dar) => dar.participants ?? [])]) {
    network.participant(name);
  }
  const seeding = project.scripts?.length ? await import('./seed') : undefined;
  const seeds = (await seeding?.planSeeds(network, project.scripts!, task)) ?? [];
  const dars = await ensureDars(network, project.dars, task);
  const parties = new Map<string, string>();
  for (const party of project.parties) {
    task.progress?.(`Allocating ${party.name}`);
    parties.set(party.name, await ensureParty(network, home, party, { signal: task.signal }));
  }
  for (const user of project.users) {
    task.progress?.(`Creating the user ${user.id}`);
    await ensureUser(network, user, parties, task);
  }
  for (const seed of seeds) if (seed.isDue) await seeding!.runSeed(network, seed, parties, task);
  const scripts = seeds.map(({ name, isDue }) => ({ name, ran: isDue }));
  const users = project.users.map(({ id }) => id);
  return {
    file: project.file,
    dars,
    parties: Object.fromEntries(parties),
    users,
    ...(scripts.length > 0 && { scripts }),
  };
}
