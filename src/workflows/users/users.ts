import { create } from '@bufbuild/protobuf';
import { RightSchema, UserManagementService, type Right, type User } from '#proto/ledger-admin';
import { allPages, type Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { requireConsent, type Consent } from '../consent';
import type { UserRight, UserView } from './rights';

const CASES = {
  admin: 'participantAdmin',
  identityProviderAdmin: 'identityProviderAdmin',
  actAs: 'canActAs',
  readAs: 'canReadAs',
  executeAs: 'canExecuteAs',
  actAsAny: 'canActAsAnyParty',
  readAsAny: 'canReadAsAnyParty',
  executeAsAny: 'canExecuteAsAnyParty',
} as const satisfies Record<UserRight['kind'], Right['kind']['case']>;

const toWire = ({ kind, party }: UserRight): Right =>
  create(RightSchema, { kind: { case: CASES[kind], value: { party } } as Right['kind'] });

function fromWire({ kind: wire }: Right): UserRight[] {
  const kind = (Object.keys(CASES) as UserRight['kind'][]).find(
    (each) => CASES[each] === wire.case,
  );
  if (!kind || !wire.value) return [];
  return ['party' in wire.value ? { kind, party: wire.value.party } : { kind }];
}

async function viewOf(participant: Participant, user: User, { signal }: Task): Promise<UserView> {
  const { rights } = await participant.ledger
    .service(UserManagementService)
    .listUserRights({ userId: user.id }, { signal });
  return {
    id: user.id,
    primaryParty: user.primaryParty || undefined,
    deactivated: user.isDeactivated,
    rights: rights.flatMap(fromWire),
  };
}

export async function getUser(
  participant: Participant,
  userId: string,
  task: Task = {},
): Promise<UserView> {
  const { user } = await participant.ledger
    .service(UserManagementService)
    .getUser({ userId }, task);
  return viewOf(participant, user as User, task);
}

export async function listUsers(participant: Participant, task: Task = {}): Promise<UserView[]> {
  const service = participant.ledger.service(UserManagementService);
  const users = await allPages(
    (pageToken) => service.listUsers({ pageToken }, task),
    (page) => page.users,
  );
  const views: UserView[] = [];
  for (const user of users) views.push(await viewOf(participant, user, task));
  return views;
}

/** It may act as its primary party. */
export async function createUser(
  participant: Participant,
  { id, primaryParty, rights }: Omit<UserView, 'deactivated'>,
  task: Task = {},
): Promise<UserView> {
  const own: UserRight[] = primaryParty ? [{ kind: 'actAs', party: primaryParty }] : [];
  await participant.ledger
    .service(UserManagementService)
    .createUser({ user: { id, primaryParty }, rights: [...own, ...rights].map(toWire) }, task);
  return getUser(participant, id, task);
}

export async function changeRights(
  participant: Participant,
  userId: string,
  change: 'grant' | 'revoke',
  rights: UserRight[],
  task: Task & Consent = {},
): Promise<UserView> {
  if (change === 'revoke') requireConsent(participant.network, task);
  const service = participant.ledger.service(UserManagementService);
  const isOwn = participant.ledger.credentials.tokens && userId === participant.userId;
  if (change === 'revoke' && isOwn && rights.some(({ kind }) => kind === 'admin')) {
    throw new WorkbenchError(
      `This connection is ${userId}, and could not grant that right again.`,
      {
        wayOut: 'Revoke it as another administrator.',
      },
    );
  }
  const request = { userId, rights: rights.map(toWire) };
  await (change === 'grant'
    ? service.grantUserRights(request, task)
    : service.revokeUserRights(request, task));
  return getUser(participant, userId, task);
}

export async function deleteUser(
  participant: Participant,
  userId: string,
  task: Task & Consent = {},
): Promise<void> {
  requireConsent(participant.network, task);
  await participant.ledger.service(UserManagementService).deleteUser({ userId }, task);
}
