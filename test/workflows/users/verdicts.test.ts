// Each finding about a token is held against what the node does with it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { generateSigningKey, signToken } from '../../../src/core/crypto/tokens/jwt';
import { createUser } from '../../../src/workflows/users/users';
import { allocateLocalParty } from '../../../src/workflows/parties';
import { Issuer } from '../../../src/networks/auth/issuer';
import { whyRefused } from '../../../src/networks/manager/why-refused';
import { NetworkManager } from '../../../src/networks/manager/manager';
import type { AuthSettings } from '../../../src/networks/records/spec';
import { runCli, scratchFolder } from '../../support/cli';
import { needs } from '../../support/outside';
import { hasCanton, testCache, testPort } from '../../support/private-canton';

const SET_UPS: AuthSettings[] = [
  { algorithm: 'HS256', adminApi: true },
  { algorithm: 'ES512', scope: 'my-ledger', leewaySeconds: 120 },
];

// Each start of real Canton takes most of a minute, so these are tried only for a good token.
const MORE_ALGORITHMS: AuthSettings[] = [{ algorithm: 'RS256' }, { algorithm: 'ES256' }];

function suite(kind: 'embedded' | 'local', auth: AuthSettings) {
  const home = scratchFolder();
  const manager = new NetworkManager({ home, cache: testCache, dockerSockets: [] });
  const cli = (...args: string[]) => runCli([...args, '--json'], { home });
  let network, managed, issuer: Issuer, alice: string, bob: string;

  beforeAll(async () => {
    await manager.up('auth', { kind, auth, storage: 'memory', port: testPort() });
    [network, managed] = [await manager.open(), await manager.get('auth')];
    issuer = await Issuer.require(managed);
    alice = await allocateLocalParty(network.participant(), 'alice');
    bob = await allocateLocalParty(network.participant(), 'bob');
    await createUser(network.participant(), { id: 'app', primaryParty: alice, rights: [] });
  });
  afterAll(async () => {
    network?.close();
    await manager.remove('auth');
  });

  const inSeconds = (seconds: number) => Math.floor(Date.now() / 1000) + seconds;
  const tokenWith = (claims: object, key = issuer.key) => {
    const { audience: aud, scope } = issuer.policy;
    return signToken(key, { sub: 'app', aud, scope, exp: inSeconds(200), ...claims });
  };

  /** `failing` is the one check that fails; without one, the node must accept the token. */
  async function expectVerdict(token: string, failing?: string, use = {}) {
    const diagnosis = await whyRefused(managed, network.participant(), token, { use });
    const failed = diagnosis.findings.filter(({ outcome }) => outcome === 'failed');
    expect(failed.map(({ check }) => check)).toEqual(failing ? [failing] : []);
    expect(diagnosis.accepted).toBe(!failing);
    if (failing) expect(diagnosis.logLines).not.toEqual([]);
    return diagnosis;
  }

  test('a minted token is accepted', async () => {
    await expectVerdict(await issuer.mint({ user: 'app' }), undefined, { actAs: [alice] });
  });
  if (!SET_UPS.includes(auth)) return;

  const late = auth.leewaySeconds ? undefined : 'times';
  test.each([
    [
      'another audience and scope',
      () => ({ aud: 'other', scope: 'other' }),
      auth.scope ? 'scope' : 'audience',
    ],
    [
      'several audiences and scopes',
      () => ({ aud: ['a', issuer.policy.audience ?? 'b'], scope: `a ${auth.scope}` }),
    ],
    ['an expiry just past', () => ({ exp: inSeconds(-20) }), late],
    ['an expiry long past', () => ({ exp: inSeconds(-600) }), 'times'],
    ['a start just ahead', () => ({ nbf: inSeconds(60) }), late],
    ['an issue time far ahead', () => ({ iat: inSeconds(600) }), 'times'],
    ['an hour to live', () => ({ exp: inSeconds(3600) }), 'lifetime'],
    ['no expiry', () => ({ exp: undefined }), 'lifetime'],
    ['an unknown user', () => ({ sub: 'nobody' }), 'user'],
    ['no user', () => ({ sub: undefined }), 'user'],
  ])('with %s', async (_name, claims, failing?) => {
    await expectVerdict(await tokenWith(claims()), failing);
  });

  test('signed by another, or no token at all', async () => {
    await expectVerdict(
      await tokenWith({}, await generateSigningKey(auth.algorithm!)),
      'signature',
    );
    await expectVerdict('not-a-token', 'form');
  });

  test("without a right, it is refused with the node's log line; with it, accepted", async () => {
    const token = await tokenWith({});
    const { logLines } = await expectVerdict(token, 'rights', { actAs: [bob] });
    expect(logLines!.join()).toContain('do not authorize to act as');
    await expectVerdict(token, 'rights', { admin: true });
    await expectVerdict(token, 'rights', { actAs: [alice], readAs: [bob] });

    writeFileSync(join(home, 'token'), (await cli('token', 'mint', 'app')).json.token);
    await cli('user', 'grant', 'app', '--act-as', 'bob');
    expect((await cli('token', 'check', 'token', '--act-as', 'bob')).code).toBe(0);
    await cli('user', 'revoke', 'app', '--act-as', 'bob');
    await expectVerdict(token, 'rights', { actAs: [bob] });
  });

  test('a privileged token needs no user', async () => {
    const token = await issuer.mint({ user: 'nobody', privileged: true });
    await expectVerdict(token, undefined, { actAs: [bob], admin: true });
    if (!auth.adminApi) return;
    await expectVerdict(token, undefined, { api: 'admin' });
    await expectVerdict(await tokenWith({}), 'audience', { api: 'admin' });
  });

  test('the workbench does not lock itself out', async () => {
    const { code, json } = await cli('user', 'revoke', 'participant_admin', '--admin');
    expect([code, json.error.message]).toEqual([1, expect.stringContaining('could not grant')]);
  });

  test('the tour works', async () => {
    expect((await cli('tour')).json.steps.map(({ ok }) => ok)).toEqual(Array(9).fill(true));
  });
}

for (const auth of [...SET_UPS, ...MORE_ALGORITHMS]) {
  const title = `tokens, ${auth.algorithm}`;
  describe(`${title} [embedded]`, () => suite('embedded', auth));
  needs('CANTON_HOME (real Canton)', hasCanton, `${title} [canton]`, () => suite('local', auth));
}
