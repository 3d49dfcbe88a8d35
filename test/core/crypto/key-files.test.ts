import { generateKeyPairSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toBase64, toHex, utf8 } from '../../../src/core/base/bytes';
import { importKey, PrivateKey, PublicKey } from '../../../src/core/crypto';
import { couldBePublicKey } from '../../../src/core/crypto/key-import';
import { signaturesInText } from '../../../src/core/crypto/signature-import';
import { CURVES } from '../../../src/core/crypto/curves';
import { verifyWithKeys } from '../../../src/workflows/signatures/signed-message';
import { runCli, scratchFolder } from '../../support/cli';

const home = scratchFolder();
const cli = (line: string) => runCli([...line.split(' '), '--json'], { home });
const seeded = (byte: number) => new PrivateKey('ed25519', new Uint8Array(32).fill(byte));

test.each(['ed25519', 'P-256', 'P-384', 'secp256k1'])(
  'a JWK on %s is the key that Node wrote',
  (namedCurve) => {
    const make = () =>
      namedCurve === 'ed25519'
        ? generateKeyPairSync('ed25519')
        : generateKeyPairSync('ec', { namedCurve });
    const { privateKey, publicKey } = make();
    const { fingerprint } = PublicKey.fromDer(publicKey.export({ format: 'der', type: 'spki' }));
    const jwk = privateKey.export({ format: 'jwk' });
    expect((importKey(JSON.stringify(jwk)) as PrivateKey).publicKey.fingerprint).toBe(fingerprint);
    const set = JSON.stringify({ keys: [publicKey.export({ format: 'jwk' })] });
    expect((importKey(set) as PublicKey).fingerprint).toBe(fingerprint);
    const { d } = make().privateKey.export({ format: 'jwk' });
    expect(() => importKey(JSON.stringify({ ...jwk, d }))).toThrow('do not belong together');
  },
);

test("a wallet's pair is read, and its public half alone is never a secret", () => {
  const key = seeded(1);
  const publicKey = toBase64(key.publicKey.point);
  const privateKey = toBase64(Buffer.concat([key.revealSecret(), key.publicKey.point]));
  const read = importKey(JSON.stringify({ publicKey, privateKey })) as PrivateKey;
  expect(read.revealSecret()).toEqual(key.revealSecret());
  expect(importKey(JSON.stringify({ publicKey }))).toBeInstanceOf(PublicKey);
  expect(() => importKey('{"name": "ann"}')).toThrow('holds no key');
});

test('32 raw bytes that may be a public key do not become a secret in silence', async () => {
  const { point, fingerprint } = seeded(2).publicKey;
  expect(couldBePublicKey(point)).toBe(true);
  for (const name of ['ann.pub', 'ann.txt']) writeFileSync(join(home, name), toBase64(point));
  expect((await cli('key import ann.pub')).json.error.code).toBe('AMBIGUOUS_KEY');

  const forged = await cli('message sign --key ann.txt --text hi');
  expect(forged.stderr).toContain('taken as a private key');
  writeFileSync(join(home, 'forged.json'), forged.stdout);
  expect((await cli('message verify forged.json --key ann.txt')).json.verified).toBe(false);

  expect((await cli('key import ann.pub --public')).json).toMatchObject({
    fingerprint,
    storage: 'outside',
  });
  expect((await cli('key import ann.txt')).json.error.message).toContain('public half of ann');
});

test('a stored key whose secret is a public key is named when that public key is read', async () => {
  writeFileSync(join(home, 'bea.pub'), toBase64(seeded(3).publicKey.point));
  await cli('key import bea.pub --private');
  for (const line of ['key import bea.pub', 'key import bea.pub --public --name real'])
    expect((await cli(line)).stderr, line).toContain('the secret of the stored key bea');
});

test.each([60, 64, 76, 1000])('pasted signatures verify when wrapped at %i', (width) => {
  const keys = CURVES.map((curve) => PrivateKey.generate(curve));
  const message = utf8('hello');
  for (const encode of [toBase64, toHex]) {
    const lines = keys.flatMap((key) =>
      encode(key.sign(message)).match(new RegExp(`.{1,${width}}`, 'g')),
    );
    const claim = { message, signatures: signaturesInText(lines.join('\r\n')) };
    const publicKeys = keys.map(({ publicKey }) => publicKey);
    expect(verifyWithKeys(claim, publicKeys, keys.length).verified).toBe(true);
  }
});
