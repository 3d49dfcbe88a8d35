import type { TokenDiagnosis, TokenUse, UserRight, UserView } from '../../src/workflows/users';

interface Named {
  participant: string;
  user: string;
}

/** Tokens stay in the host: it asks for one in an input box, and puts one on the clipboard. */
export interface UsersProtocol {
  requests: {
    /** `issuer` says how the network's tokens are made, if they are made here. */
    list(p: { participant: string }): { users: UserView[]; issuer?: string };
    create(p: Named & { primaryParty?: string }): void;
    change(p: Named & { change: 'grant' | 'revoke'; right: UserRight }): void;
    remove(p: Named): void;
    /** Says how long it lasts. */
    copyToken(p: { user: string; privileged?: boolean }): string;
    checkToken(p: { participant: string; use: TokenUse }): TokenDiagnosis;
  };
  input: { tab: 'users' | 'check' };
}
