// A pasted token is kept with the addresses that it was given for, and goes to no others: another
// project may use the network's name for another host.
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { toHex, utf8 } from '../../../core/base/bytes';
import { sha256 } from '../../../core/crypto/hash';
import { PrivateFolder } from '../../../core/base/private-folder';
import type { NetworkInstance } from '../common/kind';
import { unlessMissing } from '../../records/store';
import { recipientsOf } from './addresses';

const FORMAT = 2;

const schema = z.object({ token: z.string(), recipients: z.array(z.string()) });

type SavedToken = z.infer<typeof schema>;
type Place = Pick<NetworkInstance, 'spec' | 'folder' | 'endpoints'>;

const tokensOf = ({ folder }: Place): PrivateFolder<SavedToken> =>
  new PrivateFolder(join(folder, 'tokens'), FORMAT, schema);

const idOf = (recipients: string[]): string => toHex(sha256(utf8(recipients.join(' '))));

const recipientsNow = ({ spec }: Place): string[] => (spec.remote ? recipientsOf(spec.remote) : []);

const covers = ({ recipients }: SavedToken, wanted: string[]): boolean =>
  wanted.every((each) => recipients.includes(each));

/**
 * Format 1 is the bare token in a file. It is bound to where the network last connected, or, if it
 * never did, to where it is defined; so this must run before the definition changes.
 */
export async function bindOlderToken(instance: Place): Promise<void> {
  const file = join(instance.folder, 'token');
  const { remote } = instance.spec;
  const token = remote && (await readFile(file, 'utf8').catch(unlessMissing));
  if (!remote || !token) return;
  const { participants } = instance.endpoints ?? remote;
  const recipients = recipientsOf({ ...remote, participants });
  await tokensOf(instance).write(idOf(recipients), { token, recipients });
  await rm(file, { force: true });
}

/** Keeps a token for the network's present addresses, where only this user can read it, or forgets it. */
export async function saveToken(instance: Place, token: string | undefined): Promise<void> {
  await bindOlderToken(instance);
  const [tokens, recipients] = [tokensOf(instance), recipientsNow(instance)];
  for (const saved of await tokens.readAll()) {
    if (covers(saved, recipients)) await tokens.remove(idOf(saved.recipients));
  }
  if (token) await tokens.write(idOf(recipients), { token, recipients });
}

/** `withheld` has the addresses of the tokens that were saved for other places. */
export async function savedToken(instance: Place): Promise<{ token?: string; withheld: string[] }> {
  await bindOlderToken(instance);
  const [tokens, wanted] = [tokensOf(instance), recipientsNow(instance)];
  const exact = await tokens.read(idOf(wanted));
  const all = exact ? [exact] : await tokens.readAll();
  const token = all.find((each) => covers(each, wanted))?.token;
  return { token, withheld: token ? [] : all.flatMap(({ recipients }) => recipients) };
}
