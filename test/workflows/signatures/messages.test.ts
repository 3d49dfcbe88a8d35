import fc from 'fast-check';
import { createPublicKey, verify } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { toHex, utf8 } from '../../../src/core/base/bytes';
import { PrivateKey } from '../../../src/core/crypto';
import { CURVES } from '../../../src/core/crypto/curves';
import { CRYPTO } from '../../../src/daml/engine/builtins/crypto';
import { WorkbenchError } from '../../../src/core/base/errors';
import { KeyStore } from '../../../src/workflows/keys/key-store';
import * as messages from '../../../src/workflows/signatures';
import { allocateLocalParty, lossOfKey, onboardParty } from '../../../src/workflows/parties';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';

const claimOf = (signed: object) => messages.readSignedMessage(JSON.stringify(signed));

describe('a signed message', () => {
  const keys = new KeyStore(scratchFolder());
  const message = utf8('Zoë owes 5');

  function sign(curve, bytes = message, options = {}) {
    const key = PrivateKey.generate(curve);
    keys.lend(key);
    return messages.signWithKeys(keys, [key.publicKey.fingerprint], bytes, options);
  }

  test('with any JSON in any member is refused in words, or verifies only its own text', async () => {
    const key = PrivateKey.generate();
    keys.lend(key);
    const signed = await messages.signWithKeys(keys, [key.publicKey.fingerprint], message);
    const member = fc.constantFrom('keccak', 'party', ...Object.keys(signed));
    const property = fc.property(member, fc.jsonValue(), (name, value) => {
      let verdict;
      try {
        verdict = messages.verifyWithKeys(
          claimOf({ ...signed, [name]: value }),
          [key.publicKey],
          1,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(WorkbenchError);
      }
      if (verdict?.verified) expect(verdict.message).toBe('Zoë owes 5');
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test.each(CURVES)('on %s holds for OpenSSL', async (curve) => {
    const [{ publicKey, signature }] = (await sign(curve)).signatures;
    const key = createPublicKey({
      key: Buffer.from(publicKey, 'hex'),
      format: 'der',
      type: 'spki',
    });
    const digest = { ed25519: null, p256: 'sha256', p384: 'sha384', secp256k1: 'sha256' }[curve];
    expect(verify(digest, message, key, Buffer.from(signature, 'hex'))).toBe(true);
  });

  test.each([false, true])(
    "gives calls that Daml's builtins accept (Keccak: %s)",
    async (keccak) => {
      const [{ daml }] = (await sign('secp256k1', message, { keccak })).signatures;
      const [plain, ecdsaOnly] = daml!.map((call) => call.replaceAll('"', '').split(' '));
      expect([plain[0], ecdsaOnly[0]]).toEqual(['secp256k1', 'secp256k1WithEcdsaOnly']);
      expect(plain[2]).toBe(keccak ? CRYPTO.KECCAK256_TEXT(toHex(message)) : toHex(message));
      expect(CRYPTO.SECP256K1_BOOL(...plain.slice(1))).toBe(true);
      expect(CRYPTO.SECP256K1_WITH_ECDSA_BOOL(...ecdsaOnly.slice(1))).toBe(true);
      expect(CRYPTO.SECP256K1_BOOL(...ecdsaOnly.slice(1))).toBe(false);
    },
  );

  test("what could be a transaction's or topology's hash is signed only on request", async () => {
    const hash = new Uint8Array(32).fill(7);
    for (const bytes of [hash, Uint8Array.of(0x12, 0x20, ...hash)]) {
      await expect(sign('ed25519', bytes)).rejects.toMatchObject({ code: 'MESSAGE_LIKE_HASH' });
      expect((await sign('ed25519', bytes, { allowHash: true })).signatures).toHaveLength(1);
    }
  });

  test('a newer format is refused', () => {
    expect(() => claimOf({ format: 2 })).toThrow('format 2');
  });
});

onEveryLedger("messages signed with a party's keys", (network) => {
  const home = scratchFolder();
  const keys = new KeyStore(home);
  const context = () => ({ network: network(), keys });
  const cli = (...args: string[]) => runCli([...args, '--json'], { home });
  let alice: string, bob: string;

  beforeAll(async () => {
    await attachNetwork(home, network().endpoints);
    for (const name of ['first', 'second']) await keys.save(PrivateKey.generate('secp256k1'), name);
    alice = (await onboardParty(context(), { hint: unique('alice'), keys: ['first', 'second'] }))
      .partyId;
    bob = (await onboardParty(context(), { hint: unique('bob') })).partyId;
  });

  test("verify only for that party and message, and only at the party's threshold", async () => {
    const signed = await messages.signAsParty(context(), alice, utf8('hello'));
    const verified = async (party: string, changes = {}) =>
      (await messages.verifyForParty(context(), party, claimOf({ ...signed, ...changes })))
        .verified;
    const [one] = signed.signatures;
    expect(await verified(alice)).toBe(true);
    expect(await verified(bob)).toBe(false);
    expect(await verified(alice, { message: '00' })).toBe(false);
    expect(await verified(alice, { signatures: [one, one] })).toBe(false);
  });

  test('a challenge passes once, and only for the holder', async () => {
    const { text } = (await cli('challenge', 'new', bob)).json;
    const answer = async (party: string) => {
      const signed = await messages.signAsParty(context(), party, utf8(text));
      writeFileSync(join(home, 'answer'), JSON.stringify(signed));
      return (await cli('challenge', 'check', 'answer')).code;
    };
    expect([await answer(alice), await answer(bob), await answer(bob)]).toEqual([1, 0, 1]);
  });

  test('the answer to another open challenge does not pass, and is not spent', async () => {
    const awaited = await messages.issueChallenge(keys, alice);
    const { text } = await messages.issueChallenge(keys, bob);
    const claim = claimOf(await messages.signAsParty(context(), bob, utf8(text)));
    const passes = async (wanted: object) =>
      (await messages.checkAnswer(context(), claim, wanted)).verified;
    expect(await passes({ text: awaited.text })).toBe(false);
    expect(await passes({ party: alice })).toBe(false);
    expect(await passes({ text, party: bob })).toBe(true);
  });

  test('deleting a key names the party that needs it, also with its network away', async () => {
    const [owner, signer] = await Promise.all(
      ['owner', 'signer'].map((name) => keys.save(PrivateKey.generate(), name)),
    );
    const hint = unique('carol');
    await onboardParty(context(), { hint, keys: ['signer'], namespaceKey: 'owner' });
    const stranger = { network: network(), keys: new KeyStore(join(home, 'elsewhere')) };
    for (const known of [{ keys }, stranger]) {
      expect(await lossOfKey(known, signer)).toContain(`${hint} cannot sign without it.`);
      expect(await lossOfKey(known, owner)).toContain(`It owns ${hint}.`);
    }
  });

  test('the command line signs and verifies', async () => {
    writeFileSync(
      join(home, 'signed'),
      (await cli('message', 'sign', '--party', bob, '--text', 'hi')).stdout,
    );
    expect((await cli('message', 'verify', 'signed')).json).toMatchObject({
      verified: true,
      party: bob,
      message: 'hi',
    });
    expect((await cli('message', 'verify', 'signed', '--text', 'ho')).code).toBe(1);
  });

  test('an expired challenge fails', async () => {
    const { text } = await messages.issueChallenge(keys, bob, -1n);
    const claim = claimOf(await messages.signAsParty(context(), bob, utf8(text)));
    expect((await messages.checkAnswer(context(), claim)).explanation).toContain('expired');
  });

  test('a local party has no keys to sign with', async () => {
    const local = await allocateLocalParty(network().participant(), unique('local'));
    await expect(messages.signAsParty(context(), local, utf8('hi'))).rejects.toThrow(
      'No signing key',
    );
  });
});
