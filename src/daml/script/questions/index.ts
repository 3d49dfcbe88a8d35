import { ScriptStopped } from '../base/failures';
import type { Answer, Answers } from '../base/session';
import { ADMINISTRATION } from './administration';
import { CONTROL } from './control';
import { QUERIES } from './queries';
import { submit } from './submit';
import { USERS } from './users';

/** Few scripts sign, and the curves take long to load. */
const crypto =
  (name: string): Answer =>
  async (payload, session) =>
    (await import('./crypto')).CRYPTO[name](payload, session);

const ANSWERS = new Map<string, Answer>([
  ...Object.entries({
    Submit: submit,
    ...QUERIES,
    ...ADMINISTRATION,
    ...USERS,
    ...CONTROL,
  } satisfies Answers),
  ...['Secp256k1GenerateKeyPair', 'Secp256k1Sign', 'Secp256k1WithEcdsaSign'].map(
    (name) => [name, crypto(name)] as const,
  ),
]);

/** The others have only version 1. */
const NEWEST_VERSIONS: Record<string, bigint> = { Submit: 2n, QueryByKey: 2n, AllocateParty: 2n };

export function answerTo(name: string, version: bigint): Answer {
  const answer = ANSWERS.get(name);
  if (answer && version <= (NEWEST_VERSIONS[name] ?? 1n)) return answer;
  throw new ScriptStopped(
    'UNKNOWN_QUESTION',
    `The script asks ${name} (version ${version}), which Canton Workbench cannot answer. ` +
      'Build it with SDK 3.3 to 3.5, or update Canton Workbench.',
  );
}
