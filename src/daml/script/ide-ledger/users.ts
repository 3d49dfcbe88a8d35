import type { ScriptUser, UserRight, Users } from '../base/ledger';

const keyOf = ({ kind, party = '' }: UserRight): string => `${kind} ${party}`;

/** Nothing checks these rights. */
export class IdeUsers implements Users {
  private readonly users = new Map<string, { user: ScriptUser; rights: Map<string, UserRight> }>();

  create(user: ScriptUser, rights: UserRight[]): ScriptUser | undefined {
    if (this.users.has(user.id)) return undefined;
    this.users.set(user.id, { user, rights: new Map() });
    this.grant(user.id, rights);
    return user;
  }

  get(id: string): ScriptUser | undefined {
    return this.users.get(id)?.user;
  }

  delete(id: string): true | undefined {
    return this.users.delete(id) || undefined;
  }

  list(): ScriptUser[] {
    return [...this.users.keys()].sort().map((id) => this.get(id)!);
  }

  rights(id: string): UserRight[] | undefined {
    const held = this.users.get(id)?.rights;
    return held && [...held.values()];
  }

  grant(id: string, rights: UserRight[]): UserRight[] | undefined {
    const held = this.users.get(id)?.rights;
    return (
      held && rights.filter((right) => !held.has(keyOf(right)) && held.set(keyOf(right), right))
    );
  }

  revoke(id: string, rights: UserRight[]): UserRight[] | undefined {
    const held = this.users.get(id)?.rights;
    return held && rights.filter((right) => held.delete(keyOf(right)));
  }
}
