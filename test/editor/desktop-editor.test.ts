import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findDesktopEditor } from '../../scripts/desktop-editor';
import { scratchFolder } from '../support/cli';

const scratch = scratchFolder();

function program(...path: string[]) {
  const file = join(scratch, ...path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, '');
  return file;
}

const find = (platform: string, env: object) =>
  findDesktopEditor({ platform, env } as NodeJS.Process);

test("on Linux it takes a screen, and a remote window's `code` is passed over", () => {
  const [remote, code] = [program('remote-cli', 'code'), program('bin', 'code')];
  const PATH = [remote, code].map((file) => dirname(file)).join(delimiter);
  expect(find('linux', { PATH })).toBeUndefined();
  expect(find('linux', { PATH, DISPLAY: ':0' })).toBe(code);
});

test('on Windows it is the program itself, on the PATH or not', () => {
  const code = program('Programs', 'Microsoft VS Code', 'Code.exe');
  expect(find('win32', { PATH: join(dirname(code), 'bin') })).toBe(code);
  expect(find('win32', { LOCALAPPDATA: scratch })).toBe(code);
});
