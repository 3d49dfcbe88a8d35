import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import * as vscode from 'vscode';

const queries = {
  'driver.runSuite': (path) => createRequire(import.meta.url)(path).run(),
  async 'driver.activationMs'(id) {
    const extension = vscode.extensions.getExtension(id);
    if (extension.isActive) throw new Error(`${id} is already active.`);
    const start = performance.now();
    await extension.activate();
    return performance.now() - start;
  },
  'driver.clipboard': () => vscode.env.clipboard.readText(),
  'driver.setting': (name, value) => vscode.workspace.getConfiguration().update(name, value, true),
};

export function activate() {
  const socket = connect(process.env.EDITOR_DRIVER_SOCKET).on('error', () => {});
  createInterface({ input: socket }).on('line', async (line) => {
    const { id, command, args } = JSON.parse(line, (_key, value) =>
      value?.$file ? vscode.Uri.file(value.$file) : value,
    );
    const reply = (outcome) => socket.write(`${JSON.stringify({ id, ...outcome })}\n`);
    try {
      const run = queries[command] ?? ((...all) => vscode.commands.executeCommand(command, ...all));
      reply({ result: await run(...args) });
    } catch (error) {
      reply({ error: String(error) });
    }
  });
}
