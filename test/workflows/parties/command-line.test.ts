import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { toBase64 } from '../../../src/core/base/bytes';
import { exportKey, importKey, PrivateKey } from '../../../src/core/crypto';
import { archive } from '../transactions/recorded';
import { attachNetwork } from '../../support/attach';
import { runCli, scratchFolder, type CliOptions } from '../../support/cli';
import { onEveryLedger, unique } from '../../support/ledgers';

function inFolder() {
  const home = scratchFolder();
  return {
    home,
    cli: (line: string, options?: Partial<CliOptions>) =>
      runCli(line.split(' '), { home, ...options }),
    write: (name: string, content: string | Uint8Array) => writeFileSync(join(home, name), content),
    read: (name: string) => readFileSync(join(home, name)),
  };
}

describe.concurrent('with no network', () => {
  const { home, cli, write, read } = inFolder();

  test.each([
    ['match', 0, JSON.stringify(archive.json)],
    ['nothing-to-compare', 0, archive.bareBytes],
    [
      'mismatch',
      1,
      JSON.stringify({ ...archive.json, preparedTransactionHash: toBase64(new Uint8Array(32)) }),
    ],
    ['unverifiable', 1, JSON.stringify(archive.json).replace('"choiceId"', '"fee":"9","choiceId"')],
  ])('tx inspect says %s and exits with %i', async (verdict, code, input) => {
    const result = await cli('tx inspect - --json', { input });
    expect([result.code, result.json.verdict, result.json.hash]).toEqual([
      code,
      verdict,
      archive.hash,
    ]);
    if (code === 1) expect((await cli('tx hash -', { input })).stdout).toBe('');
  });

  test('tx inspect exits with 2 on what it cannot read', async () => {
    const { code, stderr } = await cli('tx inspect -', { input: 'nonsense!' });
    expect([code, stderr]).toEqual([2, expect.stringContaining('not a prepared transaction')]);
  });

  test('an encrypted key goes in and comes out again', async () => {
    const key = PrivateKey.generate('secp256k1');
    write('vault.pem', exportKey(key, 'pem', 'open sesame'));
    write('passphrase', 'open sesame\r\n');
    expect((await cli('key import vault.pem')).stderr).toMatch(/needs a passphrase/);
    const imported = await cli('key import vault.pem --passphrase-file passphrase --json');
    expect(imported.json).toMatchObject({ name: 'vault', fingerprint: key.publicKey.fingerprint });

    await cli('key export vault --format der --out vault.der');
    expect((importKey(read('vault.der')) as PrivateKey).revealSecret()).toEqual(key.revealSecret());
    if (process.platform !== 'win32')
      expect(statSync(join(home, 'vault.der')).mode & 0o777).toBe(0o600);
    expect((await cli('key export vault --public --out vault.der')).code).toBe(2);
    expect((await cli('key delete vault')).code).toBe(2);
    expect((await cli('key delete vault --yes')).code).toBe(0);
    expect((await cli('key list --json')).json.keys).toEqual([]);
  });
});

onEveryLedger('parties on the command line', (network) => {
  const { home, cli, write, read } = inFolder();
  beforeAll(() => attachNetwork(home, network().endpoints));

  function writePing(party: string) {
    const templateId = '#canton-builtin-admin-workflow-ping:Canton.Internal.Ping:Ping';
    const createArguments = { id: 'hello', initiator: party, responder: party };
    const commands = [{ CreateCommand: { templateId, createArguments } }];
    write(`${party}.json`, JSON.stringify({ actAs: [party], commands }));
  }

  test.concurrent('onboard with a key file, prepare, sign offline, execute, rotate', async () => {
    const hint = unique('alice');
    const key = PrivateKey.generate('p256');
    write('alice.pem', exportKey(key, 'sec1'));
    const onboarded = await cli(`party onboard ${hint} --key alice.pem --json`);
    expect(onboarded.json.partyId).toBe(`${hint}::${key.publicKey.fingerprint}`);

    writePing(hint);
    const prepared = await cli(`tx prepare ${hint}.json --valid-for 10m`);
    expect(prepared.stderr).toMatch(/Creates Ping \(id: "hello"/);
    expect((await cli('tx execute -', { input: prepared.stdout })).stderr).toMatch(
      /holds no signature/,
    );
    const elsewhere = { input: prepared.stdout, home: join(home, 'air-gapped'), cwd: home };
    const signed = await cli('tx sign - --key alice.pem', elsewhere);
    expect(existsSync(join(elsewhere.home, 'keys'))).toBe(false);
    const executed = await cli('tx execute - --json', { input: signed.stdout });
    expect(executed.json.transaction.roots[0].argument.id).toBe('hello');

    expect((await cli(`party rotate ${hint}`)).stdout).toMatch(/are in force/);
    expect((await cli(`party show ${hint}`)).stdout).toMatch(
      new RegExp(`Signing keys.*\n.*P-256 +${hint}-2`),
    );
  });

  test.concurrent('a key that came from a file is removed by that file', async () => {
    const hint = unique('board');
    write('cfo.pem', exportKey(PrivateKey.generate()));
    write('ceo.pem', exportKey(PrivateKey.generate()));
    await cli(`party onboard ${hint} --key ceo.pem --key cfo.pem`);
    expect((await cli(`party show ${hint.toUpperCase()}`)).stderr).toContain(`mean "${hint}"?`);
    expect((await cli(`party rotate ${hint} --remove cfo`)).stderr).toContain('"cfo"');
    expect((await cli(`party rotate ${hint} --remove cfo.pem`)).stdout).toMatch(/are in force/);
    expect((await cli(`party show ${hint}`)).stdout).not.toContain(`${hint}-2`);
  });

  test.concurrent.each(['party approve fund', 'party onboard fund --observer auditor::1220…'])(
    '%s asks for the whole id',
    async (line) => {
      const { code, stderr } = await cli(line);
      expect([code, stderr]).toEqual([2, expect.stringContaining('whole')]);
    },
  );

  test.concurrent('a key that stays outside, on two hosts', async () => {
    const hint = unique('cold');
    const key = PrivateKey.generate();
    write('cold.pub', exportKey(key.publicKey));
    const waiting = await cli(
      `party onboard ${hint} --key cold.pub --host participant1 --host participant2`,
    );
    expect([waiting.code, waiting.stdout]).toEqual([
      1,
      expect.stringContaining('Waiting for 1 signature'),
    ]);

    const { hashFiles } = (await cli(`party review ${hint} --export-hashes hashes --json`)).json;
    write('topology.sig', key.sign(read(hashFiles[0].file)));
    const half = await cli(`party resume ${hint} --signature topology.sig --approve participant1`);
    expect(half.stdout).toMatch(/Waiting for participant2 to approve/);
    expect((await cli(`party resume ${hint}`)).code).toBe(0);

    writePing(hint);
    await cli(`tx prepare ${hint}.json --out cold.tx`);
    await cli('tx hash cold.tx --out cold.hash');
    write('cold.sig', key.sign(read('cold.hash')));
    expect((await cli('tx execute cold.tx --signature topology.sig')).code).toBe(1);
    expect((await cli('tx execute cold.tx --signature cold.sig')).stdout).toMatch(
      /create Canton.Internal.Ping:Ping/,
    );
  });
});
