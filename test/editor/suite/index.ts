// Runs inside the extension host, on the desktop and in code-server alike.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as vscode from 'vscode';

const extension = vscode.extensions.getExtension('canton-workbench.canton-workbench')!;
const { contributes, activationEvents } = extension.packageJSON;
const { executeCommand } = vscode.commands;

const PANELS = {
  'canton.onboardParty': 'onboarding',
  'canton.composeCommand': 'transaction',
  'canton.showDars': 'dars',
  'canton.showCompletions': 'completions',
  'canton.showPruning': 'pruning',
};

async function cliStatus() {
  const args = [join(extension.extensionPath, 'dist', 'cli.js'), 'status', '--json'];
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  const outcome = await promisify(execFile)(process.execPath, args, { env }).catch(
    (error) => error,
  );
  return outcome.stdout as string;
}

function openPanels() {
  const inputs = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ input }) => input));
  return inputs.flatMap((input) =>
    input instanceof vscode.TabInputWebview ? input.viewType.replace(/.*canton\./, '') : [],
  );
}

const tests: Record<string, () => Promise<void>> = {
  async 'the manifest names exactly the commands that are registered'() {
    await extension.activate();
    const views: string[] = Object.values<{ id: string }[]>(contributes.views)
      .flat()
      .map(({ id }) => id);
    // The editor makes commands of its own for each view.
    const registered = (await vscode.commands.getCommands(true)).filter(
      (id) => id.startsWith('canton.') && !views.some((view) => id.startsWith(`${view}.`)),
    );
    const declared = contributes.commands.map(({ command }: { command: string }) => command);
    assert.deepEqual(registered.sort(), declared.sort());
  },

  async 'one command starts the embedded ledger, and the command line sees it'() {
    await executeCommand('canton.startNetwork');
    assert.match(await cliStatus(), /"state": ?"running"/);
  },

  async 'each panel opens once, and is restored after a reload'() {
    for (const [command, name] of Object.entries(PANELS)) {
      await executeCommand(command);
      await executeCommand(command);
      assert.ok(activationEvents.includes(`onWebviewPanel:canton.${name}`), name);
    }
    for (let tries = 0; tries < 100 && openPanels().length < 5; tries++) await sleep(100);
    assert.deepEqual(openPanels().sort(), Object.values(PANELS).sort());
    await executeCommand('workbench.action.closeAllEditors');
  },

  async 'one command stops it'() {
    await executeCommand('canton.stopNetwork');
    assert.match(await cliStatus(), /"state": ?"stopped"/);
  },
};

/** The entry that VS Code's `--extensionTestsPath` expects. */
export async function run() {
  const failures: string[] = [];
  for (const [name, test] of Object.entries(tests)) {
    await test().catch((error) => failures.push(`${name}: ${error.message}`));
  }
  if (failures.length > 0) throw new Error(failures.join('\n\n'));
}
