import type { X509Certificate } from 'node:crypto';
import { utf8 } from '../../../core/base/bytes';
import { inputError } from '../../../core/base/errors';
import type { TlsSettings } from '../../../core/client';
import type { RemoteSettings } from '../../records/spec';
import { readCertificates, readKeyPair } from '../common/tls-files';

const asPem = (certificates: X509Certificate[]): Uint8Array => utf8(certificates.join(''));

export async function tlsOf({ tls }: RemoteSettings): Promise<TlsSettings | undefined> {
  if (!tls) return undefined;
  const { caFile, certificateFile, keyFile, serverName } = tls;
  const server = { ca: caFile ? asPem(await readCertificates(caFile)) : undefined, serverName };
  if (!certificateFile && !keyFile) return server;
  if (!certificateFile || !keyFile) {
    throw inputError('A client certificate and its key go together.', 'Give both files.');
  }
  const { chain, key } = await readKeyPair(certificateFile, keyFile);
  return { ...server, clientCertificate: asPem(chain), clientKey: utf8(key) };
}
