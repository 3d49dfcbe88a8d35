import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Credentials, TlsSettings, TokenSource } from '../../core/client';
import { utf8 } from '../../core/bytes';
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
  if (remote.tokenFile) return readTextInput(remote.tokenFile, MIB);
  if (!remote.tokenEnv) return readFile(savedTokenFile(site.folder), 'utf8').catch(unlessMissing);
  const token = site.host.env[remote.tokenEnv];
  if (token) return token;
  throw inputError(
    `The token of ${site.spec.name} comes from ${remote.tokenEnv}, which is not set.`,
    'Set that environment variable.',
  );
}

function subjectOf(token: string): string | undefined {
  try {
    const claims = Buffer.from(token.split('.')[1], 'base64url').toString();
    const { sub } = JSON.parse(claims) as { sub?: unknown };
    return typeof sub === 'string' ? sub : undefined;
  } catch {
    return undefined;
  }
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
  const token = async (): Promise<string> =>
    ((await readToken(site, remote)) ?? '').trim().replace(/^Bearer\s+/i, '');
  const tokens: TokenSource = { token };
  const first = await token();
  return {
    tls: await tlsOf(remote),
    tokens: first ? tokens : undefined,
    userId: remote.userId ?? subjectOf(first),
  };
}
