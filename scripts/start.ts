// `npm start`: the extension on the embedded network, in VS Code or else in a browser.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { describeError, inputError, messageOf } from '../src/core/base/errors';
import { installedFile } from '../src/core/base/installation';
import { NetworkManager } from '../src/networks/manager/manager';
import { freePorts } from '../src/networks/host/ports';
import { up } from '../src/networks/up';
import { installCodeServer, settingsFile, startCodeServer, writeSettings } from './code-server';
import { findDesktopEditor, openDesktopEditor } from './desktop-editor';
import { openDoor } from './password-door';

const USUAL_PORT = 8080;

// Has the extension show itself, where it would otherwise wait to be asked.
const env = { CANTON_WORKBENCH_REVEAL: '1' };

async function serve(
  folder: string,
  port: number,
  stopNetwork: () => Promise<unknown>,
): Promise<void> {
  const profile = installedFile('.vscode-test', 'profile');
  if (!existsSync(settingsFile(profile))) writeSettings(profile);
  const args = ['--disable-workspace-trust'];
  const server = await startCodeServer({ profile, extensions: [installedFile()], env, args });
  const origin = await openDoor(server, port).catch(async (error: unknown) => {
    await Promise.all([server.stop(), stopNetwork()]);
    throw inputError(
      `Port ${port} cannot be used: ${messageOf(error)}`,
      'Give another with --port.',
    );
  });
  console.log(`Open ${origin}/?${new URLSearchParams({ password: server.password, folder })}`);
  console.log(
    'It listens on this machine only, and the address holds its password. Press Ctrl+C to stop.',
  );
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => void server.stop());
  await server.exited.finally(stopNetwork);
}

async function start(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { browser: { type: 'boolean' }, port: { type: 'string' } },
    allowPositionals: true,
  });
  const folder = positionals[0]
    ? resolve(process.env.INIT_CWD ?? '.', positionals[0])
    : installedFile('sample');
  if (!existsSync(folder)) throw inputError(`${folder} does not exist.`, 'Name a folder to open.');
  if (values.port && !(/^\d+$/.test(values.port) && Number(values.port) < 65536)) {
    throw inputError(`"${values.port}" is not a port.`, 'Give a number up to 65535.');
  }
  const desktop = values.browser ? undefined : findDesktopEditor();
  if (!desktop) installCodeServer();

  const manager = new NetworkManager();
  const before = await manager.list();
  const { name, endpoints } = await up(manager, { settings: { kind: 'embedded' } }, {});
  console.log(`The embedded ledger "${name}" listens on ${endpoints?.participants[0].ledgerApi}.`);

  if (desktop) {
    await openDesktopEditor(desktop, { extension: installedFile(), folder, env });
    return console.log('Opened VS Code. `node dist/cli.js down` stops the ledger.');
  }
  const wasRunning = before.some((network) => network.name === name && network.state === 'running');
  const port = values.port ? Number(values.port) : (await freePorts([USUAL_PORT]))[0];
  await serve(folder, port, async () => wasRunning || manager.down(name));
}

await start().catch((error: unknown) => {
  const { message, wayOut } = describeError(error);
  console.error([message, wayOut].filter(Boolean).join('\n'));
  process.exitCode = 1;
});
