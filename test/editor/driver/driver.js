import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import * as vscode from 'vscode';

const queries = {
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
