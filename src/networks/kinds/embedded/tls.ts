// The certificate of an embedded ledger: the user's own, or one that is made here and outlives a reset.
import { X509Certificate } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { inputError } from '../../../core/base/errors';
import { writeFileAtomically } from '../../../core/base/files';
import type { NetworkEndpoints } from '../../../core/canton/endpoints';
import type { TlsSettings } from '../../../core/client';
import { newLoopbackIdentity, type ServerIdentity } from '../../../core/crypto/certificates';
import type { NetworkInstance } from '../common/kind';
import { readCertificates, readKeyPair } from '../common/tls-files';

const RENEW_BEFORE_MS = 30 * 86_400_000;

type Place = Pick<NetworkInstance, 'spec' | 'folder'>;

export interface TlsFiles {
  caFile: string;
  certificateFile: string;
  keyFile: string;
}

/** The user's files are copied at each start, so that clients see what the ledger has read. */
function filesOf({ spec, folder }: Place): TlsFiles & { parent: string } {
  const parent = join(folder, spec.tls && spec.tls.certificateFile ? 'given-tls' : 'tls');
  const [caFile, certificateFile, keyFile] = ['ca.pem', 'server.pem', 'server.key'].map((name) =>
    join(parent, name),
  );
  return { parent, caFile, certificateFile, keyFile };
}

async function givenIdentity(
  certificateFile: string,
  keyFile: string,
  caFile?: string,
): Promise<ServerIdentity> {
  const { chain, key } = await readKeyPair(certificateFile, keyFile);
  if (Date.parse(chain[0].validTo) < Date.now()) {
    throw inputError(
      `${certificateFile} expired on ${chain[0].validTo}.`,
      'Renew it, or give --tls alone to have one made.',
    );
  }
  const last = chain.at(-1)!;
  const candidates = caFile
    ? await readCertificates(caFile)
    : [last, ...rootCertificates.map((pem) => new X509Certificate(pem))];
  const signers = candidates.filter(
    (each) => each.subject === last.issuer && last.verify(each.publicKey),
  );
  if (signers.length === 0) {
    throw inputError(
      `${certificateFile} is not signed by ${caFile ?? 'itself or a public authority'}, so no client could trust it.`,
      "Give its authority's certificate with --ca-file, or as caFile.",
    );
  }
  return { authority: (caFile ? candidates : signers).join(''), certificate: chain.join(''), key };
}

async function isUsable({ caFile, certificateFile, keyFile }: TlsFiles): Promise<boolean> {
  try {
    const { certificate } = await givenIdentity(certificateFile, keyFile, caFile);
    return Date.parse(new X509Certificate(certificate).validTo) > Date.now() + RENEW_BEFORE_MS;
  } catch {
    return false;
  }
}

/** Puts the files in place for a start. */
export async function prepareTls(place: Place): Promise<TlsFiles> {
  const { certificateFile, keyFile, caFile } = place.spec.tls || {};
  const { parent, ...files } = filesOf(place);
  if (!certificateFile && (await isUsable(files))) return files;
  const identity =
    certificateFile && keyFile
      ? await givenIdentity(certificateFile, keyFile, caFile)
      : newLoopbackIdentity();
  await mkdir(parent, { recursive: true });
  await writeFileAtomically(files.keyFile, identity.key, 0o600);
  await writeFileAtomically(files.certificateFile, identity.certificate);
  await writeFileAtomically(files.caFile, identity.authority);
  return files;
}

/** The ledger listens on 127.0.0.1, whatever names its certificate has. */
function serverNameOf(certificate: X509Certificate): string | undefined {
  if (certificate.checkHost('localhost')) return 'localhost';
  return /(?:^|, )DNS:([\w*.-]+)/
    .exec(certificate.subjectAltName ?? '')?.[1]
    .replace('*', 'ledger');
}

export async function tlsEndpoint(place: Place): Promise<NonNullable<NetworkEndpoints['tls']>> {
  const { caFile, certificateFile } = filesOf(place);
  const [certificate] = await readCertificates(certificateFile);
  return { caFile, serverName: serverNameOf(certificate) };
}

export async function clientTls(place: Place): Promise<TlsSettings> {
  const { caFile, serverName } = await tlsEndpoint(place);
  return { ca: await readFile(caFile), serverName };
}
