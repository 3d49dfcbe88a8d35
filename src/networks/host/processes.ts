// Processes that outlive the command or window that started them.
import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { open, readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { systemCode, WorkbenchError } from '../../core/base/errors';

const POLL_MS = 25;
const KILL_MS = 10_000;

/** Ids are reused, so a process counts as ours only while its command line holds the marker. */
export interface OwnProcess {
  pid: number;
  marker: string;
}

export const run = promisify(execFile);

export interface DetachedOptions {
  /** Standard output and error are appended to it. */
  outputFile: string;
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

export async function spawnDetached(
  command: string,
  args: string[],
  { outputFile, cwd, env }: DetachedOptions,
): Promise<ChildProcess & { pid: number }> {
  const output = await open(outputFile, 'a');
  try {
    const child = spawn(command, args, {
      cwd,
      env,
      detached: true,
      windowsHide: true,
      stdio: ['ignore', output.fd, output.fd],
    });
    await once(child, 'spawn');
    child.unref();
    return child as ChildProcess & { pid: number };
  } finally {
    await output.close();
  }
}

export function processExists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

async function commandLineOf(pid: number): Promise<string> {
  if (process.platform === 'linux') return readFile(`/proc/${pid}/cmdline`, 'utf8');
  if (process.platform !== 'win32') {
    return (await run('ps', ['-ww', '-o', 'command=', '-p', String(pid)])).stdout;
  }
  const query = `[Console]::OutputEncoding=[Text.Encoding]::UTF8;(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CommandLine`;
  return (await run('powershell', ['-NoProfile', '-Command', query], { windowsHide: true })).stdout;
}

async function isOurs({ pid, marker }: OwnProcess): Promise<boolean> {
  return processExists(pid) && (await commandLineOf(pid).catch(() => '')).includes(marker);
}

/** Windows takes a second to name a command line, so there it is read only before a kill. */
export async function isAlive(own: OwnProcess | undefined): Promise<boolean> {
  if (!own) return false;
  return process.platform === 'win32' ? processExists(own.pid) : isOurs(own);
}

/** A detached process leads a group, which holds what a launcher script has started. */
function signalProcess(pid: number, signal: NodeJS.Signals): void {
  for (const target of process.platform === 'win32' ? [pid] : [-pid, pid]) {
    try {
      process.kill(target, signal);
      return;
    } catch (error) {
      if (systemCode(error) !== 'ESRCH') throw error;
    }
  }
}

/** Asks it to end, and kills it after `graceMs`. Returns when it is gone, and throws if it stays. */
export async function terminate(
  pid: number,
  isSame: () => Promise<boolean>,
  graceMs = 10_000,
): Promise<void> {
  const lingers = async (): Promise<boolean> =>
    process.platform === 'win32' ? processExists(pid) : isSame();
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    if (!(await isSame())) return;
    signalProcess(pid, signal);
    const deadline = Date.now() + (signal === 'SIGTERM' ? graceMs : KILL_MS);
    while (Date.now() < deadline && (await lingers())) await sleep(POLL_MS);
  }
  if (!(await isSame())) return;
  throw new WorkbenchError(`Process ${pid} still runs, though it was killed.`, {
    code: 'STILL_RUNNING',
    wayOut: 'It may be waiting for a disk. Try again when that answers.',
  });
}

export async function endProcess(own: OwnProcess | undefined, graceMs?: number): Promise<void> {
  if (own) await terminate(own.pid, () => isOurs(own), graceMs);
}
