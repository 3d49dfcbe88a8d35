// A validator's users, and the preapprovals that it provides.
import * as z from 'zod/mini';
import { bodyOf, party, refuse, routes, type Request, type Route } from '../http/route';
import { exercise } from '../ledger/commands';
import type { Contract } from '../ledger/contracts';
import { ensureParty, findUser, hosts, installWallet, walletsOf } from '../setup/users';
import { allWithState, withState } from './contract-json';
import { noPreapproval } from './scan';

const onboarding = z.object({
  name: z.string().check(z.regex(/^[\w@^$.!`\-#+'~|:()]{1,128}$/, "a ledger user's id")),
  party_id: z.nullish(party),
  createPartyIfMissing: z.nullish(z.boolean()),
});

/** A user's id may have characters that a party's may not. */
const hintFor = (name: string): string =>
  name
    .replace(/[^A-Za-z0-9-]/g, (sign) =>
      sign === '_' ? '__' : `_${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
    )
    .slice(0, 185);

async function onboard(
  { splice, validator }: Request,
  { name, party_id: given, createPartyIfMissing }: z.infer<typeof onboarding>,
): Promise<object> {
  const { ledger, participantId } = validator;
  let own = given ?? (await findUser(ledger, name))?.primaryParty;
  if (!own || !(await hosts(ledger, own))) {
    if (!(createPartyIfMissing ?? !given)) {
      refuse(
        400,
        `${own || `A party for ${name}`} is not hosted here. Give one that is, or set createPartyIfMissing.`,
      );
    }
    own = await ensureParty(ledger, participantId, given?.split('::')[0] ?? hintFor(name));
  }
  await installWallet(validator, splice.dso, name, own);
  return { party_id: own };
}

async function provided({
  splice,
  validator,
}: Request): Promise<Contract<'TransferPreapproval'>[]> {
  const { preapprovals } = await splice.read('TransferPreapproval');
  return preapprovals.filter(({ payload }) => payload.provider === validator.party);
}

const providedTo = async (request: Request): Promise<Contract> =>
  (await provided(request)).find(({ payload }) => payload.receiver === request.inPath) ??
  noPreapproval(request.inPath);

export const USER_ROUTES: Route[] = [
  ...routes('public', {
    'GET /v0/validator-user': async ({ splice, validator: { party, role } }) => ({
      party_id: party,
      user_name: role.operator,
      featured: Boolean((await splice.read('FeaturedAppRight')).featuredAppRightOf(party)),
    }),
  }),
  ...routes('user', {
    'POST /v0/register': (request) => onboard(request, { name: request.userId }),
  }),
  ...routes('operator', {
    'POST /v0/admin/users': (request) => onboard(request, bodyOf(request, onboarding)),
    'GET /v0/admin/users': async ({ validator }) => ({
      usernames: [
        ...new Set((await walletsOf(validator)).map(({ payload }) => payload.endUserName)),
      ],
    }),
    'GET /v0/admin/transfer-preapprovals': async (request) => ({
      contracts: allWithState(await provided(request)),
    }),
    'GET /v0/admin/transfer-preapprovals/by-party/{}': async (request) => ({
      transfer_preapproval: withState(await providedTo(request)),
    }),
    async 'DELETE /v0/admin/transfer-preapprovals/by-party/{}'(request) {
      const { ledger, party: p } = request.validator;
      const cancel = exercise(await providedTo(request), 'TransferPreapproval_Cancel', { p });
      await ledger.submit({ actAs: [p], commands: [cancel] });
    },
  }),
];
