import fc from 'fast-check';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { concatBytes, fromHex, toBase64, toHex, utf8 } from '../../../src/core/base/bytes';
import {
  exportKey,
  importKey,
  importSignature,
  PrivateKey,
  PublicKey,
  type KeyImportOptions,
} from '../../../src/core/crypto';
import { ALGORITHMS } from '../../../src/core/crypto/algorithms';
import { CURVES, type Curve } from '../../../src/core/crypto/curves';
import { WorkbenchError } from '../../../src/core/base/errors';
import { scratchFolder } from '../../support/cli';
import { needs } from '../../support/outside';

const MESSAGE = fromHex(`1220${'5a'.repeat(32)}`);

const fixedKey = (curve: Curve) =>
  new PrivateKey(curve, new Uint8Array(ALGORITHMS[curve].secretLength).fill(7));

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();

function identify(input: Uint8Array | string, options?: KeyImportOptions) {
  const key = importKey(input, options);
  return key instanceof PrivateKey
    ? `private ${key.publicKey.fingerprint}`
    : `public ${key.fingerprint}`;
}

test('Ed25519 follows RFC 8032, test 2', () => {
  const key = importKey(
    '4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb',
  ) as PrivateKey;
  expect(toHex(key.publicKey.point)).toBe(
    '3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c',
  );
  expect(toHex(key.sign(Uint8Array.of(0x72)))).toMatch(/^92a009a9f0d4cab8720e820b5f642540a2b27b54/);
});

describe.each(CURVES)('%s', (curve) => {
  const key = fixedKey(curve);
  const { fingerprint } = key.publicKey;
  const pem = text(exportKey(key));

  test('reads files as people save them', () => {
    const der = exportKey(key, 'der');
    const inputs = [
      der,
      toHex(der),
      toBase64(der),
      `\uFEFF${pem.replaceAll('\n', '\r\n')}`,
      Buffer.from(`\uFEFF${pem}`, 'utf16le'),
      `Bag Attributes\n  name: x\n${pem.replace(/^/gm, '  ')}`,
      `KEY=${JSON.stringify(pem)}`,
      pem.replaceAll('\n', ' '),
      text(exportKey(key.publicKey)) + pem,
      key.revealSecret(),
      `0x${toHex(key.revealSecret())}`,
      exportKey(key, 'base64'),
    ];
    expect(inputs.map((input) => identify(input, { curve }))).toEqual(
      inputs.map(() => `private ${fingerprint}`),
    );
    for (const format of ['pem', 'der', 'hex', 'base64'] as const) {
      expect(identify(exportKey(key.publicKey, format), { isPublic: true })).toBe(
        `public ${fingerprint}`,
      );
    }
  });

  test('takes a signature as DER or as r and s, and no other one', () => {
    const signature = key.sign(MESSAGE);
    const compact = ALGORITHMS[curve].toCompact(signature);
    const keys = [PrivateKey.generate(curve).publicKey, key.publicKey];
    for (const input of [
      signature,
      toHex(compact),
      toBase64(concatBytes([compact, Uint8Array.of(27)])),
    ]) {
      const found = importSignature(input, MESSAGE, keys);
      expect([found.key.fingerprint, toHex(found.signature)]).toEqual([
        fingerprint,
        toHex(signature),
      ]);
    }
    expect(() => importSignature(key.sign(utf8(toHex(MESSAGE))), MESSAGE, keys)).toThrow(
      /does not hold/,
    );
  });

  test('a key shows no secret when it is logged or serialized', () => {
    const shown = inspect(key, { depth: 9, showHidden: true }) + JSON.stringify(key);
    expect(shown).toContain(fingerprint);
    expect(shown).not.toMatch(/(7,\s*){4}|07 07|0707|(":7,"\d+){4}/);
  });

  test('damaged keys are read or refused clearly, and never quoted', () => {
    const forms = [exportKey(key), exportKey(key, 'der'), exportKey(key.publicKey, 'der')];
    const damage = fc.tuple(fc.constantFrom(...forms), fc.nat(), fc.nat(255), fc.boolean());
    fc.assert(
      fc.property(damage, ([form, at, byte, cut]) => {
        const damaged = cut ? form.slice(0, at % form.length) : form.with(at % form.length, byte);
        try {
          importKey(damaged);
        } catch (error) {
          expect(error).toMatchObject({ kind: 'input', wayOut: expect.any(String) });
          expect((error as Error).message).not.toMatch(/[\w+/]{24}/);
        }
      }),
      { seed: 12, numRuns: 200 },
    );
  });
});

test("reads NaCl's 64 bytes only when the halves belong together", () => {
  const key = fixedKey('ed25519');
  const joined = (point: Uint8Array) => toBase64(concatBytes([key.revealSecret(), point]));
  expect(identify(joined(key.publicKey.point))).toBe(`private ${key.publicKey.fingerprint}`);
  expect(() => importKey(joined(PrivateKey.generate().publicKey.point))).toThrow(/not a key/);
});

test.each<[Uint8Array | string, KeyImportOptions, RegExp]>([
  ['', {}, /is empty/],
  ['00'.repeat(32), { curve: 'p256' }, /not a private key on P-256/],
  ['07'.repeat(32), { curve: 'p384' }, /not a private key on P-384/],
  [exportKey(fixedKey('p256')), { curve: 'ed25519' }, /on P-256, not on Ed25519/],
  [text(exportKey(fixedKey('p256'))).repeat(2), {}, /several keys/],
  ['-----BEGIN OPENSSH PRIVATE KEY-----\nAAAA\n-----END OPENSSH PRIVATE KEY-----', {}, /OPENSSH/],
  [`04${'11'.repeat(64)}`, { curve: 'p256' }, /not a point/],
  ['-----BEGIN A-----'.repeat(3000), {}, /not a key/],
  [new Uint8Array(1 << 20), {}, /not a key/],
])('refuses what cannot sign (%#)', (input, options, message) => {
  expect(() => importKey(input, options)).toThrow(message);
});

test('any bytes are refused as a signature, clearly', () => {
  const keys = CURVES.map((curve) => fixedKey(curve).publicKey);
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 100, size: 'max' }), (bytes) => {
      expect(() => importSignature(bytes, MESSAGE, keys)).toThrow(WorkbenchError);
    }),
    { seed: 12, numRuns: 200 },
  );
});

const hasOpenssl = /^OpenSSL [3-9]/.test(
  spawnSync('openssl', ['version']).stdout?.toString() ?? '',
);

needs('openssl 3', hasOpenssl, 'with openssl', () => {
  const folder = scratchFolder();
  const openssl = (line: string, input?: Uint8Array) =>
    execFileSync('openssl', line.split(' '), { input, cwd: folder, stdio: 'pipe' });
  const NAMES = { p256: 'prime256v1', p384: 'secp384r1', secp256k1: 'secp256k1' };

  describe.each(CURVES)('%s', (curve) => {
    const made = openssl(
      curve === 'ed25519' ? 'genpkey -algorithm ed25519' : `ecparam -genkey -name ${NAMES[curve]}`,
    );
    const publicDer = openssl('pkey -pubout -outform DER', made);
    const { fingerprint } = PublicKey.fromDer(publicDer);
    const key = importKey(made) as PrivateKey;

    test.each([
      'pkey',
      'pkey -outform DER',
      'pkcs8 -topk8 -nocrypt -outform DER',
      'pkcs8 -topk8 -passout pass:pä55',
      'pkcs8 -topk8 -passout pass:pä55 -outform DER -v2 aes-128-cbc -v2prf hmacWithSHA1',
      'pkcs8 -topk8 -passout pass:pä55 -v2 des3 -v2prf hmacWithSHA512',
      'pkcs8 -topk8 -passout pass:pä55 -scrypt',
      ...(curve === 'ed25519'
        ? []
        : ['ec -aes256 -passout pass:pä55', 'ec -conv_form compressed', 'ec -no_public']),
    ])('imports the output of `%s`', (line) => {
      const output = openssl(line, made);
      expect(identify(output, { passphrase: 'pä55' })).toBe(`private ${fingerprint}`);
      if (!line.includes('pass:')) return;
      expect(() => importKey(output)).toThrow(/is encrypted/);
      expect(() => importKey(output, { passphrase: 'pass' })).toThrow(/does not open/);
    });

    test('it reads every export', () => {
      const exports: [string, Uint8Array][] = [
        ['', exportKey(key)],
        [' -inform DER', exportKey(key, 'der')],
        [' -passin pass:pä55', exportKey(key, 'pem', 'pä55')],
        [' -pubin', exportKey(key.publicKey)],
        ['', exportKey(key, curve === 'ed25519' ? 'pem' : 'sec1')],
      ];
      for (const [flags, content] of exports) {
        expect(toHex(openssl(`pkey -pubout -outform DER${flags}`, content))).toBe(toHex(publicDer));
      }
    });

    test("each verifies the other's signatures", () => {
      const digest = { ed25519: '', p384: ' -digest sha384' }[curve as string] ?? ' -digest sha256';
      const common = `pkeyutl -rawin -inkey ${curve}.pem -in message${digest}`;
      writeFileSync(join(folder, `${curve}.pem`), made);
      writeFileSync(join(folder, 'message'), MESSAGE);
      // Half of openssl's ECDSA signatures have a high S.
      for (let round = 0; round < 6; round++) {
        openssl(`${common} -sign -out theirs`);
        expect(key.publicKey.verify(MESSAGE, readFileSync(join(folder, 'theirs')))).toBe(true);
      }
      writeFileSync(join(folder, 'ours'), key.sign(MESSAGE));
      expect(text(openssl(`${common} -verify -sigfile ours`))).toMatch(/Verified Successfully/);
    });
  });

  test('names what is wrong with a key of another kind', () => {
    for (const line of ['genpkey -algorithm x25519', 'ecparam -genkey -name secp521r1']) {
      expect(() => importKey(openssl(line))).toThrow(/not on a named curve/);
    }
  });
});
