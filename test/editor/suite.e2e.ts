// One suite, two runners: desktop VS Code where it can be downloaded, and code-server where not.
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasScreen } from '../../scripts/desktop-editor';
import { installedFile } from '../../src/core/base/installation';
import { scratchFolder } from '../support/cli';
import { inEditor } from './in-editor';

const scratch = scratchFolder();
const suite = installedFile('test-results', 'suite.cjs');

// Whoever names a code-server means it to be used.
const desktop =
  !process.env.CODE_SERVER_HOME && hasScreen()
    ? await downloadAndUnzipVSCode().catch(() => undefined)
    : undefined;

beforeAll(() => {
  const entryPoints = [installedFile('test/editor/suite/index.ts')];
  buildSync({ entryPoints, outfile: suite, bundle: true, platform: 'node', external: ['vscode'] });
});

if (desktop) {
  describe('the extension in desktop VS Code', () => {
    test('passes the editor suite', async () => {
      const exitCode = await runTests({
        vscodeExecutablePath: desktop,
        extensionDevelopmentPath: installedFile(),
        extensionTestsPath: suite,
        extensionTestsEnv: { CANTON_WORKBENCH_HOME: join(scratch, 'home') },
        launchArgs: ['--disable-extensions', `--user-data-dir=${join(scratch, 'profile')}`],
      });
      expect(exitCode).toBe(0);
    });
  });
} else {
  const vsix = join(scratch, 'workbench.vsix');
  const prepare = () =>
    execFileSync(process.execPath, ['--import', 'tsx', installedFile('scripts/package.ts'), vsix]);

  inEditor('the .vsix, installed in code-server', { vsix, prepare }, (editor) => {
    test('passes the editor suite', async () => {
      await expect(editor().command('driver.runSuite', suite)).resolves.toBeUndefined();
    });
  });
}
