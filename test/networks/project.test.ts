import fc from 'fast-check';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { UserManagementService } from '#proto/ledger-admin';
import { WorkbenchError } from '../../src/core/base/errors';
import { sampleDar } from '../../src/workflows/packages/sample';
import { installedFile } from '../../src/core/base/installation';
import { findProjectFile, readProject, toProject } from '../../src/networks/project/read';
import { projectJsonSchema } from '../../src/networks/project/schema';
import { runCli } from '../support/cli';
import { onEveryLedger, unique } from '../support/ledgers';
import { testHosts } from './support';

const newHost = testHosts();
const FILE = resolve('/app/canton-workbench.json');

const EXAMPLE = {
  format: 1,
  networks: { dev: { kind: 'local', participants: 2, cantonHome: 'tools/canton' } },
  dars: ['.daml\\dist\\app.dar', { path: 'b.dar', participants: ['participant2'] }],
  parties: ['Alice', { name: 'Bob', participant: 'participant2', external: true }],
  users: [{ id: 'alice', primaryParty: 'Alice', readAs: ['Bob'] }],
};

test('the shipped schema is that of the reader; `npm run schema` writes it', () => {
  const shipped = readFileSync(installedFile('schemas/canton-workbench.schema.json'), 'utf8');
  expect(JSON.parse(shipped)).toEqual(projectJsonSchema());
});

test('paths start at the file, whichever slash they use', () => {
  const { dars, networks } = toProject(EXAMPLE, FILE);
  expect(dars.map(({ path }) => path)).toEqual([
    resolve('/app/.daml/dist/app.dar'),
    resolve('/app/b.dar'),
  ]);
  expect(networks.get('dev')!.cantonHome).toBe(resolve('/app/tools/canton'));
});

test.each([
  [{ format: 2, future: true }, 'has format 2'],
  [{ partys: [] }, 'Unrecognized key: "partys"'],
  [{ networks: { dev: { participants: 0 } } }, 'networks.dev.participants: Give at least 1'],
  [{ networks: { '../dev': {} } }, 'Use up to 48 letters'],
  [{ networks: { dev: { version: '2.10' } } }, 'Give 3.4 to 3.7'],
  [{ parties: ['a::b'] }, 'parties[0]: Use up to 185'],
  [{ parties: [{ name: 'A', externl: true }] }, 'Unrecognized key: "externl"'],
  [{ parties: ['A', { name: 'A' }] }, 'declares the party A twice'],
  [{ users: [{ id: 'a', actAs: ['Alice'] }] }, 'names the party Alice, which is not declared'],
  [[], 'expected object'],
])('%j is refused', (json, words) => {
  expect(() => toProject(json, FILE)).toThrow(words);
});

test('whatever replaces a part of it, it is read or refused in words', () => {
  const replace = (value: unknown, path: number[], junk: unknown): unknown => {
    if (path.length === 0 || typeof value !== 'object' || value === null) return junk;
    const key = Object.keys(value)[path[0] % Object.keys(value).length];
    return Object.assign(structuredClone(value), {
      [key]: replace(value[key], path.slice(1), junk),
    });
  };
  const junk = fc.oneof(
    fc.jsonValue({ stringUnit: 'binary' }),
    fc.constant(JSON.parse('{"__proto__":{"kind":"local"}}')),
  );
  fc.assert(
    fc.property(fc.array(fc.nat(20), { maxLength: 4 }), junk, (path, part) => {
      try {
        expect(toProject(replace(EXAMPLE, path, part), FILE).file).toBe(FILE);
      } catch (error) {
        expect(error).toBeInstanceOf(WorkbenchError);
        expect(error).toMatchObject({ kind: 'input', wayOut: expect.any(String) });
      }
    }),
    { seed: 8, numRuns: 1500 },
  );
});

test('it reads alike with a byte-order mark, CRLF or UTF-16, and a huge one is refused', async () => {
  const file = join(newHost().home, 'canton-workbench.json');
  const text = `\uFEFF${JSON.stringify(EXAMPLE, null, 2).replaceAll('\n', '\r\n')}`;
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, 'utf16le'),
    Buffer.from(text, 'utf16le').swap16(),
  ]) {
    writeFileSync(file, bytes);
    expect(await readProject(file)).toEqual(toProject(EXAMPLE, file));
  }
  writeFileSync(file, ' '.repeat(2 ** 21));
  await expect(readProject(file)).rejects.toThrow('larger than the limit of 1 MiB');
});

test('it is looked for upwards only within a repository', () => {
  const { home } = newHost();
  mkdirSync(join(home, 'app/src'), { recursive: true });
  writeFileSync(join(home, 'canton-workbench.json'), '{}');
  mkdirSync(join(home, '.git'));
  expect(findProjectFile(join(home, 'app/src'))).toBe(join(home, 'canton-workbench.json'));
  mkdirSync(join(home, 'app/.git'));
  expect(findProjectFile(join(home, 'app/src'))).toBeUndefined();
});

onEveryLedger('up with a project', (network) => {
  test('brings the network to what is declared, and can be run twice', async () => {
    const { home } = newHost();
    const [alice, bob, id] = ['Alice', 'Bob', 'alice'].map(unique);
    const write = (shared: boolean, readAs: string[]) => {
      const remote = { participants: network().endpoints.participants, shared };
      const parties = [alice, { name: bob, participant: 'participant2', external: true }];
      const users = [{ id, primaryParty: alice, readAs }];
      const project = {
        networks: { dev: { kind: 'remote', remote } },
        dars: ['sample.dar'],
        parties,
        users,
      };
      writeFileSync(join(home, 'canton-workbench.json'), JSON.stringify(project));
    };
    writeFileSync(join(home, 'sample.dar'), sampleDar().bytes);
    const up = async () => (await runCli(['up', '--json'], { home })).json;

    write(true, []);
    expect(await up()).toMatchObject({ warnings: [expect.stringContaining('Others rely on dev')] });
    write(false, []);
    const first = await up();
    expect(first).toMatchObject({
      project: { parties: { [bob]: expect.stringContaining(`${bob}::1220`) } },
    });
    write(false, [bob]);
    expect((await up()).project).toEqual(first.project);

    const users = network().participant().ledger.service(UserManagementService);
    const { rights } = await users.listUserRights({ userId: id });
    expect(rights.map(({ kind }) => [kind.case, kind.value?.party]).sort()).toEqual([
      ['canActAs', first.project.parties[alice]],
      ['canReadAs', first.project.parties[bob]],
    ]);
  });
});
