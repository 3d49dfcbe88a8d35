import { zipSync } from 'fflate';
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as der from '../../src/core/crypto/der';
import { checkToken } from '../../src/core/crypto/tokens/check';
import { MIB } from '../../src/core/base/files';
import { archiveOfPayload } from '../../src/daml/lf/archive';
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { runCli, scratchFolder } from '../support/cli';

const home = scratchFolder();

const field = (number: number, content: Uint8Array) =>
  new BinaryWriter().tag(number, WireType.LengthDelimited).bytes(content).finish();

const emptyFields = (number: number, count: number) =>
  Buffer.alloc(2 * count, field(number, new Uint8Array()));

const darOf = (dalfs: Uint8Array[]) =>
  zipSync(
    {
      'META-INF/MANIFEST.MF': Buffer.from(`Main-Dalf: 0\nDalfs: ${[...dalfs.keys()].join(', ')}\n`),
      ...Object.fromEntries(dalfs.entries()),
    },
    { level: 1 },
  );

const packageOfStrings = (count: number) =>
  archiveOfPayload(Buffer.concat([field(3, Buffer.from('dev')), field(4, emptyFields(2, count))]))
    .bytes;

function zipBomb() {
  const zip = Buffer.from(darOf([new Uint8Array(MIB)]));
  const firstEntry = zip.indexOf('PK\x01\x02', 0, 'latin1');
  zip.writeUInt32LE(2000 * MIB, firstEntry + 24);
  return zip;
}

function widelySeen() {
  const numbers = (count: number) => Array.from({ length: count }, (_, at) => String(at));
  const children = numbers(3000);
  const nodes = [
    { nodeId: 'root', v1: { exercise: { choiceObservers: numbers(20_000), children } } },
    ...children.map((nodeId) => ({ nodeId, v1: { rollback: {} } })),
  ];
  return JSON.stringify({ transaction: { version: '2.1', roots: ['root'], nodes }, metadata: {} });
}

describe('with a heap of 256 MiB', () => {
  async function refusal(command: string, file: string) {
    const env = { NODE_OPTIONS: '--max-old-space-size=256' };
    const result = await runCli([...command.split(' '), file, '--json'], { home, env });
    expect(result.code, result.stderr).toBe(2);
    expect(result.stderr).not.toMatch(/^\s+at /m);
    return result.json.error.message;
  }

  test.each<[string, string, () => string | Uint8Array, string]>([
    ['wide JSON', 'tx inspect', () => `[${'{},'.repeat(10 * MIB)}{}]`, '500,000 values'],
    ['deep JSON', 'tx submit', () => '['.repeat(MIB), '1000 levels'],
    ['wide protobuf', 'tx inspect', () => field(1, emptyFields(3, 15 * MIB)), '500,000 fields'],
    ['a tree that thousands see', 'tx inspect', widelySeen, '500,000.'],
    ['a deep report', 'oracle check', () => '{"a":'.repeat(5000), '1000 levels'],
    ['a deep message', 'message verify', () => '['.repeat(MIB), '1000 levels'],
    ['a deep project file', 'up --project', () => '['.repeat(MIB), '1000 levels'],
    ['a zip bomb', 'dar inspect', zipBomb, '128 MiB unpacked'],
    ['a wide package', 'dar inspect', () => darOf([packageOfStrings(8 * MIB)]), '1,000,000 items'],
    [
      'many wide packages',
      'dar inspect',
      () => darOf([1, 2, 3].map((extra) => packageOfStrings(900_000 + extra))),
      '2,000,000 table entries',
    ],
  ])('%s meets its limit', async (name, command, content, limit) => {
    writeFileSync(join(home, name), content());
    expect(await refusal(command, name)).toContain(`limit of ${limit}`);
  });

  test.each([
    [MIB, 'limit of 64 KiB'],
    [65_000, 'nests too deeply'],
  ])('a daml.yaml of %i brackets is refused', async (count, cause) => {
    writeFileSync(join(home, 'daml.yaml'), `a: ${'['.repeat(count)}`);
    expect(await refusal('dar projects', '.')).toContain(cause);
  });

  test('a key of 9,000 nested sequences is refused', async () => {
    let key = der.integer(0);
    for (let level = 0; level < 9000; level++) key = der.sequence(key, der.element(der.Tag.null));
    writeFileSync(join(home, 'deep.der'), key);
    expect(await refusal('key import', 'deep.der')).toContain('key is not');
  });

  test('millions of CRLFs are read', async () => {
    writeFileSync(join(home, 'lines'), '\r\n'.repeat(12 * MIB));
    expect(await refusal('tx inspect', 'lines')).toContain('it is empty');
  });

  test.each([
    'dar inspect',
    'tx inspect',
    'key import',
    'oracle check',
    'token check',
    'message verify',
    'up --project',
  ])('%s stops reading a huge file', async (command) => {
    const file = join(home, 'huge');
    writeFileSync(file, '');
    truncateSync(file, 300 * MIB);
    expect(await refusal(command, file)).toContain('larger than the limit');
  });
});

test('a token that nests past the limit is no JWT', async () => {
  const part = (json: string) => Buffer.from(json).toString('base64url');
  const token = `${part('{}')}.${part(`{"aud":${'['.repeat(11_000)}${']'.repeat(11_000)}}`)}.AAAA`;
  expect((await checkToken(token, {})).findings).toMatchObject([
    { check: 'form', outcome: 'failed' },
  ]);
});

test.each(['token check', 'message verify', 'tx submit', 'key import'])(
  '%s calls an empty file empty',
  async (command) => {
    const { code, stderr } = await runCli([...command.split(' '), '-'], { home, input: '' });
    expect([code, stderr]).toEqual([2, expect.stringContaining('is empty')]);
  },
);

describe('a secret given in place of a name', () => {
  const { privateKey } = generateKeyPairSync('ed25519');
  const pkcs8 = privateKey.export({ type: 'pkcs8', format: 'der' });
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
  const hex = pkcs8.subarray(-32).toString('hex');
  const signature = pkcs8.toString('base64url');
  const token = `eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhcHAifQ.${signature}`;
  const add = ['network', 'add', 'devnet', '--ledger-api', '127.0.0.1:1'];

  test.each([
    ['a PEM key', ['key', 'import', pem], pkcs8.toString('base64')],
    ['a raw key', ['key', 'import', hex], hex],
    ['a token as an unknown option', ['status', `--token=${token}`], signature],
    ['a token as a file', [...add, '--token-file', token], signature],
    ['a token as a variable', [...add, '--token-env', token], signature],
  ])('is neither echoed nor stored: %s', async (_name, args, secret) => {
    const { code, stdout, stderr } = await runCli([...args, '--json'], { home });
    expect(code).toBe(2);
    expect(stderr).toMatch(/\[hidden]|itself|variable's name/);
    expect(stdout + stderr).not.toContain(secret);
    expect(existsSync(join(home, 'networks', 'devnet'))).toBe(false);
  });
});
