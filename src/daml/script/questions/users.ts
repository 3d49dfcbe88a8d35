// For a user that is missing, or there already, the answer is `None`, and the library throws.
import {
  DamlRecord,
  listOf,
  NONE,
  Optional,
  Party,
  type DamlValue,
  type Variant,
} from '../../engine';
import type { ScriptUser, UserRight, Users } from '../base/ledger';
import { field, itemsIn, optionalIn, optionally, unwrapped, type Library } from '../base/library';
import type { Answer, Answers } from '../base/session';

const USER_ID = "[a-zA-Z0-9@^$.!`\\-#+'~_|:\\(\\)]{1,128}";
const RIGHT = 'UserManagement:UserRight';

const idIn = (record: DamlValue): string => unwrapped<string>(field(record, 'userId'));

const rightsIn = (payload: DamlValue): UserRight[] =>
  itemsIn<Variant>(payload, 'rights').map(({ layout, rank, value }) => ({
    kind: layout.names[rank],
    party: (value as Party | null)?.id,
  }));

const userValue = (library: Library, { id, primaryParty }: ScriptUser): DamlValue =>
  library.record('UserManagement:User', {
    userId: new DamlRecord(library.layout('UserManagement:UserId'), [id]),
    primaryParty: optionally(primaryParty, (party) => new Party(party)),
  });

/** A right that is newer than the library is left out. */
const rightsValue = (library: Library, rights: UserRight[] | undefined): DamlValue =>
  optionally(rights, (all) =>
    listOf(
      all
        .filter(({ kind }) => library.layout(RIGHT).names.includes(kind))
        .map(({ kind, party }) => library.variant(RIGHT, kind, party ? new Party(party) : null)),
    ),
  );

const onUsers =
  (answer: (users: Users, payload: DamlValue, library: Library) => Promise<DamlValue>): Answer =>
  (payload, { ledger, library }) =>
    answer(ledger.users(optionalIn<string>(payload, 'participant')), payload, library);

export const USERS: Answers = {
  ValidateUserId(payload) {
    const name = unwrapped<string>(payload);
    if (new RegExp(`^${USER_ID}$`).test(name)) return NONE;
    return new Optional(`User ID "${name}" does not match regex "${USER_ID}"`);
  },

  CreateUser: onUsers(async (users, payload) => {
    const given = field(payload, 'user');
    const user = { id: idIn(given), primaryParty: optionalIn<Party>(given, 'primaryParty')?.id };
    return optionally(await users.create(user, rightsIn(payload)), () => null);
  }),

  GetUser: onUsers(async (users, payload, library) =>
    optionally(await users.get(idIn(payload)), (user) => userValue(library, user)),
  ),

  DeleteUser: onUsers(async (users, payload) =>
    optionally(await users.delete(idIn(payload)), () => null),
  ),

  ListAllUsers: onUsers(async (users, _, library) =>
    listOf((await users.list()).map((user) => userValue(library, user))),
  ),

  ListUserRights: onUsers(async (users, payload, library) =>
    rightsValue(library, await users.rights(idIn(payload))),
  ),

  GrantUserRights: onUsers(async (users, payload, library) =>
    rightsValue(library, await users.grant(idIn(payload), rightsIn(payload))),
  ),

  RevokeUserRights: onUsers(async (users, payload, library) =>
    rightsValue(library, await users.revoke(idIn(payload), rightsIn(payload))),
  ),
};
