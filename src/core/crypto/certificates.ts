// An authority and a server's certificate for loopback, in the profile of RFC 5280.
import {
  generateKeyPairSync,
  hash,
  randomBytes,
  sign,
  X509Certificate,
  type KeyObject,
} from 'node:crypto';
import { utf8 } from '../base/bytes';
import { bits, element, integer, octets, oid, sequence, Tag } from './der';

const DAY_MS = 86_400_000;
// Apple's systems refuse a server's certificate that lives over 825 days.
const VALID_DAYS = 800;

const ECDSA_WITH_SHA256 = sequence(oid('2a8648ce3d040302'));
const Oid = {
  commonName: '550403',
  subjectKeyId: '551d0e',
  keyUsage: '551d0f',
  subjectAltName: '551d11',
  basicConstraints: '551d13',
  authorityKeyId: '551d23',
  extendedKeyUsage: '551d25',
  serverAuth: '2b06010505070301',
};
const CertificateTag = {
  utf8: 0x0c,
  utcTime: 0x17,
  set: 0x31,
  keyId: 0x80,
  dnsName: 0x82,
  ipAddress: 0x87,
  extensions: 0xa3,
};
const TRUE = Uint8Array.of(1, 1, 0xff);
const MAY_SIGN_CERTIFICATES = element(Tag.bitString, Uint8Array.of(2, 0x04));
const MAY_SIGN_MESSAGES = element(Tag.bitString, Uint8Array.of(7, 0x80));

interface Holder {
  name: Uint8Array;
  spki: Uint8Array;
  keyId: Uint8Array;
  privateKey: KeyObject;
}

function newHolder(commonName: string): Holder {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const spki = publicKey.export({ format: 'der', type: 'spki' });
  const attribute = sequence(oid(Oid.commonName), element(CertificateTag.utf8, utf8(commonName)));
  const name = sequence(element(CertificateTag.set, attribute));
  return { name, spki, keyId: hash('sha256', spki, 'buffer').subarray(0, 20), privateKey };
}

const extension = (id: string, value: Uint8Array, isCritical = false): Uint8Array =>
  sequence(oid(id), ...(isCritical ? [TRUE] : []), octets(value));

function inDays(days: number): Uint8Array {
  const digits = new Date(Date.now() + days * DAY_MS).toISOString().replace(/\D/g, '');
  return element(CertificateTag.utcTime, utf8(`${digits.slice(2, 14)}Z`));
}

function certify(subject: Holder, issuer: Holder, extensions: Uint8Array[]): string {
  const keyIds = [
    extension(Oid.subjectKeyId, octets(subject.keyId)),
    extension(Oid.authorityKeyId, sequence(element(CertificateTag.keyId, issuer.keyId))),
  ];
  const content = sequence(
    element(Tag.context0, integer(2)),
    element(Tag.integer, Uint8Array.of(1), randomBytes(15)),
    ECDSA_WITH_SHA256,
    issuer.name,
    sequence(inDays(-1), inDays(VALID_DAYS)),
    subject.name,
    subject.spki,
    element(CertificateTag.extensions, sequence(...keyIds, ...extensions)),
  );
  const signature = bits(sign('sha256', content, issuer.privateKey));
  return new X509Certificate(sequence(content, ECDSA_WITH_SHA256, signature)).toString();
}

/** Each is PEM. */
export interface ServerIdentity {
  authority: string;
  certificate: string;
  key: string;
}

/** The authority's key is not kept, so whoever trusts it trusts this one server alone. */
export function newLoopbackIdentity(): ServerIdentity {
  const [authority, server] = [newHolder('Canton Workbench authority'), newHolder('localhost')];
  const names = sequence(
    element(CertificateTag.dnsName, utf8('localhost')),
    element(CertificateTag.ipAddress, Uint8Array.of(127, 0, 0, 1)),
  );
  return {
    authority: certify(authority, authority, [
      extension(Oid.basicConstraints, sequence(TRUE), true),
      extension(Oid.keyUsage, MAY_SIGN_CERTIFICATES, true),
    ]),
    certificate: certify(server, authority, [
      extension(Oid.keyUsage, MAY_SIGN_MESSAGES, true),
      extension(Oid.extendedKeyUsage, sequence(oid(Oid.serverAuth))),
      extension(Oid.subjectAltName, names),
    ]),
    key: server.privateKey.export({ format: 'pem', type: 'pkcs8' }).toString(),
  };
}
