// The user's own HS256 secret. A network's settings are stored and shown, so it is kept apart.
import { join } from 'node:path';
import * as z from 'zod/mini';
import { toHex, utf8 } from '../../core/base/bytes';
import { inputError } from '../../core/base/errors';
import { PrivateFolder } from '../../core/base/private-folder';
import type { AuthSettings } from '../records/spec';

const FORMAT = 1;
const ID = toHex(utf8('given'));

const storeIn = (folder: string): PrivateFolder<{ secret?: string }> =>
  new PrivateFolder(join(folder, 'issuer'), FORMAT, z.object({ secret: z.optional(z.string()) }));

export const readGivenSecret = async (folder: string): Promise<string | undefined> =>
  (await storeIn(folder).read(ID))?.secret;

/** Takes the secret out of `auth`. It replaces the stored one when `keep` is called. */
export async function takeSecret(
  auth: AuthSettings,
  folder: string,
  env: NodeJS.ProcessEnv,
): Promise<{ differs: boolean; keep(): Promise<void> }> {
  const secret = auth.secretEnv ? env[auth.secretEnv] : auth.secret;
  delete auth.secret;
  if (auth.secretEnv && !secret) {
    throw inputError(
      'The environment variable that should hold the HS256 secret is not set.',
      'Set the variable that secretEnv or --secret-env names. Give its name there, not its value.',
    );
  }
  const differs = secret !== (await readGivenSecret(folder));
  return {
    differs,
    async keep() {
      if (differs) await storeIn(folder).write(ID, { secret });
    },
  };
}
