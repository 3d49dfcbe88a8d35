// The user's own VS Code, if this machine has one that can open a window.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const COMMANDS = ['code', 'code-insiders', 'codium'];
const MAC_COMMAND = 'Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';

export const hasScreen = ({ env, platform } = process): boolean =>
  platform !== 'linux' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);

export function findDesktopEditor(machine = process): string | undefined {
  const { env, platform } = machine;
  if (!hasScreen(machine)) return undefined;
  // In a remote window's terminal, `code` only passes files to that window.
  const folders = (env.PATH ?? '')
    .split(delimiter)
    .filter((dir) => dir && !dir.includes('remote-cli'));
  if (platform === 'win32') {
    // Its command is a batch file, which would need a shell; the program lies one folder up.
    const usual = join(env.LOCALAPPDATA ?? '', 'Programs', 'Microsoft VS Code', 'bin');
    const programs = ['Code.exe', 'Code - Insiders.exe', 'VSCodium.exe'];
    return programs
      .flatMap((name) => [...folders, usual].map((dir) => join(dir, '..', name)))
      .find(existsSync);
  }
  const onPath = COMMANDS.flatMap((name) => folders.map((dir) => join(dir, name)));
  const installed =
    platform === 'darwin' ? ['/', homedir()].map((dir) => join(dir, MAC_COMMAND)) : [];
  return [...onPath, ...installed].find(existsSync);
}

/** Opens a window that outlives this process. */
export async function openDesktopEditor(
  editor: string,
  { extension, folder, env }: { extension: string; folder: string; env: NodeJS.ProcessEnv },
): Promise<void> {
  const { ELECTRON_RUN_AS_NODE: _asNode, ...inherited } = process.env;
  const args = ['--new-window', `--extensionDevelopmentPath=${extension}`, folder];
  const child = spawn(editor, args, {
    env: { ...inherited, ...env },
    detached: true,
    stdio: 'ignore',
  });
  await once(child, 'spawn');
  child.unref();
}
