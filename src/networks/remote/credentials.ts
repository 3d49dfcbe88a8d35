import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Credentials, TlsSettings, TokenSource } from '../../core/client';
import { utf8 } from '../../core/bytes';
import { renewingTokens, requestToken } from '../../core/client/tokens';
import { bareToken, subjectOf } from '../../core/crypto/token-claims';
import { inputError } from '../../core/errors';
import { MIB, readTextInput, writeFileAtomically } from '../../core/files';
import type { Site } from '../kind';
import type { RemoteSettings } from '../spec';
import { unlessMissing } from '../store';

const savedTokenFile = (folder: string): string => join(folder, 'token');

/** Keeps a pasted token where only this user can read it, or forgets it. */
export function saveToken(networkFolder: string, token: string | undefined): Promise<void> {
  const path = savedTokenFile(networkFolder);
  return token ? writeFileAtomically(path, token, 0o600) : rm(path, { force: true });
}

async function readToken(site: Site<object>, remote: RemoteSettings): Promise<string | undefined> {
  if (remote.tokenFile) {
    const text = await readTextInput(remote.tokenFile, MIB);
    if (text.trim()) return text;
    throw inputError(`${remote.tokenFile} is empty.`, 'Put the token in it.');
  }
  if (!remote.tokenEnv) return readFile(savedTokenFile(site.folder), 'utf8').catch(unlessMissing);
  return variable(site, remote.tokenEnv, 'token');
}

function variable(site: Site<object>, name: string, what: string): string {
  const value = site.host.env[name];
  if (value) return value;
  throw inputError(
    `The ${what} of ${site.spec.name} comes from ${name}, which is not set.`,
    'Set that environment variable.',
  );
}

/** By client, so that each new connection and health probe does not ask for another token. */
const oauthSources = new Map<string, TokenSource>();

function tokensOf(site: Site<object>, remote: RemoteSettings): TokenSource {
  const { oauth } = remote;
  if (!oauth) return { token: async () => bareToken((await readToken(site, remote)) ?? '') };
  const secret = variable(site, oauth.clientSecretEnv, 'client secret');
  const client = JSON.stringify([oauth, secret]);
  const source = oauthSources.get(client) ?? renewingTokens(() => requestToken(oauth, secret));
  oauthSources.set(client, source);
  return source;
}

async function readPem(path: string | undefined): Promise<Uint8Array | undefined> {
  if (!path) return undefined;
  const text = await readTextInput(path, MIB);
  if (text.includes('-----BEGIN ')) return utf8(text);
  throw inputError(`${path} is not a PEM file.`, 'Give a file with a -----BEGIN line.');
}

async function tlsOf({ tls }: RemoteSettings): Promise<TlsSettings | undefined> {
  if (!tls) return undefined;
  if (!tls.certificateFile !== !tls.keyFile) {
    throw inputError('A client certificate and its key go together.', 'Give both files.');
  }
  return {
    ca: await readPem(tls.caFile),
    clientCertificate: await readPem(tls.certificateFile),
    clientKey: await readPem(tls.keyFile),
    serverName: tls.serverName,
  };
}

export async function remoteCredentials(
  site: Site<object>,
  remote: RemoteSettings,
): Promise<Credentials> {
  const tokens = tokensOf(site, remote);
  const first = await tokens.token();
  return {
    tls: await tlsOf(remote),
    tokens: first ? tokens : undefined,
    userId: remote.userId ?? subjectOf(first),
  };
}
