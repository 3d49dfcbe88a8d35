// Parties, users and wallets. Each step leaves alone what is there already.
import { PartyManagementService, UserManagementService, type User } from '#proto/ledger-admin';
import { isRpcError } from '../../core/canton/rpc-error';
import type { LedgerClient } from '../ledger/client';
import { create } from '../ledger/commands';
import type { Contract } from '../ledger/contracts';
import type { Validator } from '../ledger/deployment';

export async function hosts({ participant }: LedgerClient, party: string): Promise<boolean> {
  const { partyDetails } = await participant.ledger
    .service(PartyManagementService)
    .getParties({ parties: [party] });
  return partyDetails.some(({ isLocal }) => isLocal);
}

export async function ensureParty(
  ledger: LedgerClient,
  participantId: string,
  partyIdHint: string,
): Promise<string> {
  const party = `${partyIdHint}::${participantId.split('::')[1]}`;
  if (await hosts(ledger, party)) return party;
  await ledger.participant.ledger
    .service(PartyManagementService)
    .allocateParty({ partyIdHint, synchronizerId: ledger.synchronizerId });
  return party;
}

export function findUser({ participant }: LedgerClient, userId: string): Promise<User | undefined> {
  return participant.ledger
    .service(UserManagementService)
    .getUser({ userId })
    .then(
      ({ user }) => user,
      (error: unknown) => {
        if (isRpcError(error, 'NOT_FOUND')) return undefined;
        throw error;
      },
    );
}

/** A user who is not there gets nothing. */
export async function letActAs(ledger: LedgerClient, userId: string, party: string): Promise<void> {
  if (!(await findUser(ledger, userId))) return;
  const rights = [{ kind: { case: 'canActAs' as const, value: { party } } }];
  await ledger.participant.ledger
    .service(UserManagementService)
    .grantUserRights({ userId, rights });
}

export async function ensureUser(
  ledger: LedgerClient,
  id: string,
  primaryParty: string,
  { isAdmin = false } = {},
): Promise<void> {
  const users = ledger.participant.ledger.service(UserManagementService);
  const user = await findUser(ledger, id);
  if (!user) {
    const rights = isAdmin ? [{ kind: { case: 'participantAdmin' as const, value: {} } }] : [];
    await users.createUser({ user: { id, primaryParty }, rights });
  } else if (user.primaryParty !== primaryParty) {
    await users.updateUser({
      user: { id, primaryParty },
      updateMask: { paths: ['primary_party'] },
    });
  }
  await letActAs(ledger, id, primaryParty);
}

export async function walletsOf({
  ledger,
  party,
}: Validator): Promise<Contract<'WalletAppInstall'>[]> {
  const found = await ledger.active(party, ['WalletAppInstall']);
  return found.all('WalletAppInstall').filter(({ payload }) => payload.validatorParty === party);
}

/** Gives the user that party as its own, and a wallet for it. */
export async function installWallet(
  validator: Validator,
  dso: string,
  endUserName: string,
  endUserParty: string,
): Promise<void> {
  const { ledger, party, role } = validator;
  await ensureUser(ledger, endUserName, endUserParty);
  await letActAs(ledger, role.operator, endUserParty);
  const installs = (await walletsOf(validator))
    .map(({ payload }) => payload)
    .filter((each) => each.endUserParty === endUserParty);
  if (installs.some((each) => each.endUserName === endUserName)) return;
  const install = { dsoParty: dso, validatorParty: party, endUserName, endUserParty };
  const right = { dso, user: endUserParty, validator: party };
  await ledger.submit({
    actAs: [party, endUserParty],
    commands: [
      create('WalletAppInstall', install),
      ...(installs.length === 0 ? [create('ValidatorRight', right)] : []),
    ],
  });
}
