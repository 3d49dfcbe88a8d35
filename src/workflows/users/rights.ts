// Users and their rights as plain data.
import { hintOf } from '../../core/canton/ids';

export const RIGHT_LABELS = {
  actAs: 'act as',
  readAs: 'read as',
  executeAs: 'execute as',
  admin: 'administer the participant',
  identityProviderAdmin: 'administer its identity provider',
  readAsAny: 'read as any party',
  executeAsAny: 'execute as any party',
  actAsAny: 'act as any party',
};

export interface UserRight {
  kind: keyof typeof RIGHT_LABELS;
  party?: string;
}

export interface UserView {
  id: string;
  primaryParty?: string;
  deactivated: boolean;
  rights: UserRight[];
}

export const takesParty = (kind: UserRight['kind']): boolean => kind.endsWith('As');

export const rightInWords = ({ kind, party }: UserRight): string =>
  party ? `${RIGHT_LABELS[kind]} ${hintOf(party)}` : RIGHT_LABELS[kind];

const ALSO_GIVEN_BY: Partial<Record<UserRight['kind'], UserRight['kind'][]>> = {
  actAs: ['actAsAny'],
  readAs: ['actAs', 'readAsAny', 'actAsAny'],
  executeAs: ['actAs', 'executeAsAny', 'actAsAny'],
};

export const allows = (held: UserRight[], { kind, party }: UserRight): boolean =>
  held.some(
    (right) =>
      (right.kind === kind || ALSO_GIVEN_BY[kind]?.includes(right.kind)) &&
      (right.party === undefined || right.party === party),
  );
