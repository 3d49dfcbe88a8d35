import type { Credentials, TokenSource } from '../../../core/client';
import { renewingTokens, requestToken } from '../../../core/client/tokens';
import { bareToken, subjectOf } from '../../../core/crypto/tokens/claims';
import { inputError } from '../../../core/base/errors';
import { MIB, readTextInput } from '../../../core/base/files';
import type { NetworkInstance } from '../common/kind';
import type { RemoteSettings } from '../../records/spec';
import { savedToken } from './saved-tokens';
import { tlsOf } from './tls';

type Place = Pick<NetworkInstance, 'spec' | 'folder' | 'host' | 'endpoints'>;

async function readToken(instance: Place, remote: RemoteSettings): Promise<string | undefined> {
  if (remote.tokenFile) {
    const text = await readTextInput(remote.tokenFile, MIB);
    if (text.trim()) return text;
    throw inputError(`${remote.tokenFile} is empty.`, 'Put the token in it.');
  }
  if (!remote.tokenEnv) return (await savedToken(instance)).token;
  return variable(instance, remote.tokenEnv, 'token');
}

function variable(instance: Place, name: string, what: string): string {
  const value = instance.host.env[name];
  if (value) return value;
  throw inputError(
    `The ${what} of ${instance.spec.name} comes from ${name}, which is not set.`,
    'Set that environment variable.',
  );
}

/** By client, so that each new connection and health probe does not ask for another token. */
const oauthSources = new Map<string, TokenSource>();

function tokensOf(instance: Place, remote: RemoteSettings): TokenSource {
  const { oauth } = remote;
  if (!oauth) return { token: async () => bareToken((await readToken(instance, remote)) ?? '') };
  const secret = variable(instance, oauth.clientSecretEnv, 'client secret');
  const client = JSON.stringify([oauth, secret]);
  const source = oauthSources.get(client) ?? renewingTokens(() => requestToken(oauth, secret));
  oauthSources.set(client, source);
  return source;
}

export async function remoteCredentials(
  instance: NetworkInstance<object>,
  remote: RemoteSettings,
): Promise<Credentials> {
  // A connection outlives changes to the record, and its token must stay that of its addresses.
  const { spec, folder, host, endpoints } = instance;
  const tokens = tokensOf({ spec, folder, host, endpoints }, remote);
  const first = await tokens.token();
  return {
    tls: await tlsOf(remote),
    tokens: first ? tokens : undefined,
    userId: remote.userId ?? subjectOf(first),
  };
}
