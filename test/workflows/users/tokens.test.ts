import fc from 'fast-check';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { StateService } from '#proto/ledger';
import { renewingTokens, requestToken } from '../../../src/core/client/tokens';
import { generateSigningKey, signToken } from '../../../src/core/crypto/tokens/jwt';
import { checkToken } from '../../../src/core/crypto/tokens/check';
import { bareToken } from '../../../src/core/crypto/tokens/claims';
import { Issuer } from '../../../src/networks/auth/issuer';
import { serveJwks } from '../../../src/networks/auth/jwks-server';
import { mockParticipant } from '../../core/client/mock-node';
import { runCli, scratchFolder } from '../../support/cli';

const key = { secret: 'test' };

describe('tokens', () => {
  test.each(['RS256', 'ES256', 'ES512'] as const)(
    '%s verifies against the served JWKS, which has no private part',
    async (algorithm) => {
      const issuer = new Issuer(await generateSigningKey(algorithm), { algorithm });
      const { url, close } = await serveJwks(issuer);
      onTestFinished(close);
      const verified = await jwtVerify(
        await issuer.mint({ user: 'app' }),
        createRemoteJWKSet(new URL(url)),
      );
      expect([verified.protectedHeader.alg, verified.payload.sub]).toEqual([algorithm, 'app']);
      expect((await (await fetch(url)).json()).keys[0]).not.toHaveProperty('d');
    },
  );

  test('one is kept until it nears its end or is refused', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const obtain = vi.fn(() => signToken(key, { exp: Date.now() / 1000 + 100 }));
    const tokens = renewingTokens(obtain);
    const callsAfter = async (seconds: number) => {
      vi.advanceTimersByTime(seconds * 1000);
      await Promise.all([tokens.token(), tokens.token()]);
      return obtain.mock.calls.length;
    };
    expect([await callsAfter(0), await callsAfter(70), await callsAfter(10)]).toEqual([1, 1, 2]);
    tokens.renew!();
    expect(await callsAfter(0)).toBe(3);
  });

  test('one is read as it is pasted', () => {
    expect(bareToken('"Authorization: Bearer a.b\r\n.c"\r\n')).toBe('a.b.c');
  });

  test('any claims get findings, which never quote the token, and none passes unsigned', async () => {
    const part = (json: unknown) => Buffer.from(JSON.stringify(json)).toString('base64url');
    const fields = (...names: string[]) =>
      fc.dictionary(fc.constantFrom(...names), fc.jsonValue({ maxDepth: 1 }));
    await fc.assert(
      fc.asyncProperty(
        fields('alg', 'kid'),
        fields('sub', 'aud', 'scope', 'exp', 'nbf', 'iat'),
        async (header, claims) => {
          const token = `${part({ alg: 'HS256', ...header })}.${part(claims)}.c2lnbmF0dXJl`;
          const { findings } = await checkToken(token, { key, scope: 's' });
          expect(findings[0]).toMatchObject({ check: 'signature', outcome: 'failed' });
          expect(JSON.stringify(findings)).not.toContain('c2lnbmF0dXJl');
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('OAuth2 client credentials', () => {
  const home = scratchFolder();

  async function provider() {
    const server = createServer(async (request, response) => {
      const form = Object.fromEntries(new URLSearchParams(await text(request)));
      const known = form.grant_type === 'client_credentials' && form.client_secret === 's3 &cret';
      const body = known
        ? { access_token: await signToken(key, { sub: form.client_id, aud: form.audience }) }
        : { error: 'invalid_client', error_description: `bad ${form.client_secret}` };
      response.writeHead(known ? 200 : 401).end(JSON.stringify(body));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return `http://127.0.0.1:${server.address().port}/token`;
  }

  test("a remote network sends the provider's token", async () => {
    let sent: string | undefined;
    const answer = (_request, call) => ((sent = call.token), [{}]);
    const { ledger } = await mockParticipant([
      [StateService.method.getConnectedSynchronizers, answer],
    ]);
    const oauth = [
      '--oauth-url',
      await provider(),
      '--client-id',
      'app',
      '--client-secret-env',
      'SECRET',
    ];
    const args = ['up', 'far', '--ledger-api', ledger.address, ...oauth, '--audience', 'ledger'];
    expect((await runCli(args, { home, env: { SECRET: 's3 &cret' } })).code).toBe(0);
    expect(sent).toBe(`Bearer ${await signToken(key, { sub: 'app', aud: 'ledger' })}`);
  });

  test("a refusal gives the provider's reason, without the secret", async () => {
    const client = { tokenUrl: await provider(), clientId: 'app' };
    await expect(requestToken(client, 'wrong')).rejects.toThrow(/invalid_client: bad …$/);
  });

  test('the secret is not sent over plain HTTP to another machine', async () => {
    const fetched = vi.spyOn(globalThis, 'fetch').mockRejectedValue(new Error('sent'));
    onTestFinished(() => fetched.mockRestore());
    const client = { tokenUrl: 'http://login.invalid/token', clientId: 'app' };
    await expect(requestToken(client, 'secret')).rejects.toThrow('unencrypted');
  });
});
