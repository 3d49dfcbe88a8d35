import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readConfigFile } from '../../src/networks/kinds/canton/config-includes';
import { readProject } from '../../src/networks/project/read';
import { writeFiles } from '../workflows/packages/daml-workspace';
import { scratchFolder } from '../support/cli';

const scratch = scratchFolder();

async function read(main: string, others = {}) {
  const folder = join(scratch, randomUUID());
  writeFiles(folder, { 'main.conf': main, ...others });
  const warnings: string[] = [];
  const text = await readConfigFile(join(folder, 'main.conf'), (each) => warnings.push(each));
  return { text: text.replace(/\s+/g, ' ').trim(), warnings };
}

test('included files are written in, each found beside the file that names it', async () => {
  const { text } = await read('include required("sub/a")\nx { include "b.json", y = 3 }', {
    'sub/a.conf': 'include "c.conf"\na = 1',
    'sub/c.conf': Buffer.from('\uFEFFc = 0\r\n', 'utf16le'),
    'b.json': '{"b": 2}',
  });
  expect(text).toBe('c = 0 a = 1 x { "b": 2 y = 3 }');
});

test('what only looks like an include, and what Canton finds itself, stays', async () => {
  const main =
    '# include "a"\nx = """ include "a" """\ninclude classpath("a")\ninclude "gone.conf"';
  expect(await read(main, { 'a.conf': 'a = 1' })).toEqual({
    text: main.replaceAll('\n', ' '),
    warnings: [expect.stringContaining('gone.conf, which does not exist')],
  });
});

test.each([
  ['includes itself', 'include "main.conf"', ''],
  ['refers to its own key', 'x { include "a.conf" }', 'a = 1\nb = ${a}'],
  ['limit of 64 KiB', 'include "a.conf"\n'.repeat(3), `a = ${'1'.repeat(30_000)}`],
  ['limit of 200 includes', 'include "a.conf"\n'.repeat(201), ''],
])('a file is refused by name: %s', (message, main, other) =>
  expect(read(main, { 'a.conf': other })).rejects.toThrow(message),
);

test("a project's configuration includes from the project's folder", async () => {
  const networks = { real: { kind: 'local', config: 'include "a.conf"' } };
  writeFiles(scratch, { 'project.json': JSON.stringify({ networks }), 'a.conf': 'a = 1' });
  const project = await readProject(join(scratch, 'project.json'));
  expect(project.networks.get('real')?.config).toBe('a = 1\n');
});
