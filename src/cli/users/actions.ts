import { inputError } from '../../core/base/errors';
import { hintOf } from '../../core/canton/ids';
import type { Network } from '../../core/client';
import { resolveParty } from '../../workflows/parties';
import * as users from '../../workflows/users';
import { rightInWords, type UserRight, type UserView } from '../../workflows/users';
import type { Action, Outcome } from '../shared/action';
import { consentTo } from '../shared/consent';
import { withParticipant } from '../shared/open-network';
import { table } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';

const FOR_A_PARTY = ['actAs', 'readAs', 'executeAs'] as const;
const GENERAL = ['admin', 'readAsAny', 'executeAsAny'] as const;

async function rightsOf(
  network: Network,
  options: OptionsOf<typeof commands.grant>,
): Promise<UserRight[]> {
  const rights: UserRight[] = GENERAL.filter((kind) => options[kind]).map((kind) => ({ kind }));
  for (const kind of FOR_A_PARTY) {
    for (const name of options[kind] ?? [])
      rights.push({ kind, party: await resolveParty(network, name) });
  }
  return rights;
}

const usersText = (all: UserView[]): string =>
  table([
    ['USER', 'PARTY', 'MAY'],
    ...all.map(({ id, primaryParty = '', deactivated, rights }) => [
      deactivated ? `${id} (deactivated)` : id,
      hintOf(primaryParty),
      rights.map(rightInWords).join(', '),
    ]),
  ]);

const outcomeOf = (user: UserView): Outcome => ({ json: user, text: usersText([user]) });

export const list: Action<typeof commands.list> = ({ options, signal }) =>
  withParticipant(options, async (participant) => {
    const all = await users.listUsers(participant, { signal });
    return { json: { users: all }, text: usersText(all) };
  });

export const create: Action<typeof commands.create> = ({ options, signal }, id) =>
  withParticipant(options, async (participant, network) => {
    const primaryParty =
      options.primaryParty && (await resolveParty(network, options.primaryParty));
    const user = { id, primaryParty, rights: await rightsOf(network, options) };
    return outcomeOf(await users.createUser(participant, user, { signal }));
  });

const changing =
  (change: 'grant' | 'revoke'): Action<typeof commands.revoke> =>
  ({ options, signal }, id) =>
    withParticipant(options, async (participant, network) => {
      const rights = await rightsOf(network, options);
      if (rights.length === 0)
        throw inputError('No right is named.', 'Give one, such as --act-as.');
      const question = `${id} may then no longer ${rights.map(rightInWords).join(', ')}.`;
      const consent =
        change === 'revoke' && (await consentTo(network, 'revoke', question, options));
      return outcomeOf(
        await users.changeRights(participant, id, change, rights, { signal, ...consent }),
      );
    });

export const grant = changing('grant');

export const revoke = changing('revoke');

export const remove: Action<typeof commands.remove> = ({ options, signal }, id) =>
  withParticipant(options, async (participant, network) => {
    const question = `This deletes the user ${id}, and its tokens stop working.`;
    const consent = await consentTo(network, 'deleteUser', question, options);
    await users.deleteUser(participant, id, { signal, ...consent });
    return { json: { deleted: id }, text: `Deleted ${id}.` };
  });
