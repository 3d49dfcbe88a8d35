import { listFiles, PackageManager } from '@vscode/vsce';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PANEL_LINKS } from '../../src/extension/launcher/panel-links';
import { installedFile } from '../../src/core/base/installation';

const manifestText = readFileSync(installedFile('package.json'), 'utf8');
const { contributes, activationEvents } = JSON.parse(manifestText);
const declared: string[] = contributes.commands.map(({ command }: { command: string }) => command);
const pages = readdirSync(installedFile('webview')).filter((name) =>
  existsSync(installedFile('webview', name, 'main.ts')),
);

const sourceOf = (folder: string) =>
  readdirSync(installedFile(folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(installedFile(folder, file), 'utf8'))
    .join('\n');
const found = (text: string, pattern: RegExp) => [
  ...new Set([...text.matchAll(pattern)].map((match) => match[1])),
];
const definitions = [
  ...sourceOf('src/extension').matchAll(
    /\.panel<\w+>\(\{\s*name: '([\w-]+)',(?:\s*folder: '([\w-]+)')?/g,
  ),
];
const panels = definitions.map(([, name]) => name);

test('every page belongs to one panel', () => {
  expect(definitions.map(([, name, folder]) => folder ?? name).sort()).toEqual(pages.sort());
});

test('every command is declared once, in the Canton category, and has code', () => {
  const source = sourceOf('src/extension');
  expect(declared).toEqual([...new Set(declared)]);
  expect(
    contributes.commands.filter(({ category }: { category?: string }) => category !== 'Canton'),
  ).toEqual([]);
  expect(declared.filter((id) => !source.includes(`'${id}'`))).toEqual([]);
});

test('the typed commands are those of the manifest', () => {
  const table = readFileSync(installedFile('webview/shared/commands.ts'), 'utf8');
  expect(found(table, /^ {2}'(canton\.[\w.]+)':/gm).sort()).toEqual([...declared].sort());
});

test('no command of ours is run past its type', () => {
  const untyped = /(?:executeCommand\(\s*|\.command = )'(canton\.[\w.]+)'/g;
  expect(found(sourceOf('src/extension'), untyped)).toEqual(['canton.networks.focus']);
});

test('every command that a menu, a link, a panel or the extension calls is declared', () => {
  const views = Object.values<{ id: string }[]>(contributes.views).flat();
  const called = [
    ...found(manifestText, /(?:"command": "|command:|onCommand:|%22)(canton\.[\w.]+)/g),
    ...found(
      sourceOf('webview') + sourceOf('src/extension'),
      /(?:(?:run|execute)Command\(\s*|command: )'(canton\.[\w.]+)'/g,
    ),
  ];
  expect(called.length).toBeGreaterThan(declared.length);
  const known = [...declared, ...views.map(({ id }) => `${id}.focus`)];
  expect(called.filter((id) => !known.includes(id))).toEqual([]);
});

test('every panel is restored after a reload', () => {
  const restored = activationEvents.filter((event: string) => event.startsWith('onWebviewPanel:'));
  expect(restored.sort()).toEqual(panels.map((name) => `onWebviewPanel:canton.${name}`).sort());
});

test("every panel but the debugger's, the doctor's and a script's is listed in the side bar", () => {
  const listed = [...PANEL_LINKS.map(({ name }) => name), 'debug-tree', 'doctor', 'script-result'];
  expect(listed.sort()).toEqual(panels.sort());
});

test('every file that the manifest names exists, and is shipped', async () => {
  const paths = found(
    JSON.stringify(contributes),
    /"(?:\.\/)?(\w+\/[\w/.-]+\.(?:svg|png|md|json))"/g,
  );
  expect(paths).toContain('media/activity-bar.svg');
  const shipped = await listFiles({ cwd: installedFile(), packageManager: PackageManager.None });
  expect(paths.filter((path) => !shipped.includes(path))).toEqual([]);
  expect(shipped.filter((path) => /^(src|test|media\/screenshots)\//.test(path))).toEqual([]);
});

test('no panel can turn text into markup', () => {
  expect(
    found(
      sourceOf('webview'),
      /(innerHTML|outerHTML|insertAdjacentHTML|unsafe-?(?:HTML|SVG|Static))/gi,
    ),
  ).toEqual([]);
});
