// The party behind a call to the wallet API, and what every such call needs.
import { createHash } from 'node:crypto';
import * as z from 'zod/mini';
import { refuse, routes, type Request, type Route } from '../http/route';
import { tryAmount } from '../ledger/amounts';
import type { Submission } from '../ledger/client';
import type { Contract } from '../ledger/contracts';
import type { Template } from '../ledger/templates';
import { findUser, walletsOf } from '../setup/users';

export interface WalletRequest extends Request {
  owner: string;
}

/** The user's own party, and whether the validator has installed a wallet for it. */
export async function standingOf({
  validator,
  userId,
}: Request): Promise<{ owner: string; hasWallet: boolean }> {
  const user = await findUser(validator.ledger, userId);
  const owner = user && !user.isDeactivated ? user.primaryParty : '';
  const wallets = await walletsOf(validator);
  return { owner, hasWallet: wallets.some(({ payload }) => payload.endUserParty === owner) };
}

type Answer = (request: WalletRequest) => ReturnType<Route['answer']>;

export const walletRoutes = (table: Record<`${Route['verb']} /${string}`, Answer>): Route[] =>
  routes('user', table as Parameters<typeof routes>[1]).map((route) => ({
    ...route,
    async answer(request) {
      const { owner, hasWallet } = await standingOf(request);
      if (!hasWallet)
        refuse(404, `No wallet found for user ${request.userId}. POST /v0/register makes one.`);
      return (route.answer as Answer)({ ...request, owner });
    },
  }));

export const ownContracts = <Name extends Template>(
  { validator, owner }: WalletRequest,
  ...templates: Name[]
): Promise<Contract<Name>[]> =>
  validator.ledger.list(owner, templates) as Promise<Contract<Name>[]>;

export const submitAsOwner = <Result>(
  { validator, owner }: WalletRequest,
  submission: Omit<Submission, 'actAs'>,
): Promise<Result> => validator.ledger.submit({ ...submission, actAs: [owner] });

/** A client's own ids may be any text, and a command's may not. */
export const commandIdFor = (purpose: string, ...parts: unknown[]): string =>
  `${purpose}-${createHash('sha256').update(JSON.stringify(parts)).digest('hex')}`;

export const amount = z
  .string()
  .check(
    z.refine((text) => (tryAmount(text) ?? 0n) > 0n, 'a number above 0 with up to 10 decimals'),
  );
