// One ledger at a time uses a folder. Each claims it with an empty file, and then looks for others.
// A claim counts only while the very process that made it runs, so a kill leaves nothing to clear.
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { systemCode, WorkbenchError } from '../../core/base/errors';
import { lockFolder } from './files';

const TRIES = 5;

export interface Claim {
  pid: number;
  /** Tells the process from a later one with its id. */
  stamp: string;
}

export interface FolderLock {
  isHeld(): boolean;
  release(): void;
}

/** The boot, and the tick of it at which the process began. */
async function linuxStamp(pid: number): Promise<string | undefined> {
  const [status, boot] = await Promise.all(
    [`/proc/${pid}/stat`, '/proc/sys/kernel/random/boot_id'].map((path) =>
      readFile(path, 'utf8').catch(() => ''),
    ),
  );
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return status && fields[0] !== 'Z' ? `${boot.slice(0, 8)}t${fields[19]}` : undefined;
}

/** In milliseconds; NaN if it cannot be found. */
export async function startTimeOf(pid: number): Promise<number> {
  const query = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('r')`;
  const [command, ...args] =
    process.platform === 'win32'
      ? ['powershell', '-NoProfile', '-Command', query]
      : ['ps', '-o', 'lstart=', '-p', String(pid)];
  const options = { windowsHide: true, env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' } };
  const { stdout } = await promisify(execFile)(command, args, options).catch(() => ({
    stdout: '',
  }));
  return stdout.trim() ? Date.parse(`${stdout.trim().replace(/ GMT$/, '')} GMT`) : NaN;
}

export async function stillRuns({ pid, stamp }: Claim): Promise<boolean> {
  if (process.platform === 'linux') return stamp === (await linuxStamp(pid));
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (systemCode(error) === 'ESRCH') return false;
  }
  // Elsewhere the stamp is the time of the claim, and a process that began later is another.
  return !((await startTimeOf(pid)) > Number(stamp));
}

/** A claim names its folder, so that one in a copy of the folder does not count. */
const identityOf = async (folder: string): Promise<string> =>
  String((await stat(folder, { bigint: true })).ino);

async function liveClaim(folder: string, name: string): Promise<Claim | undefined> {
  const [, pid, stamp, identity] = /^([1-9]\d*)-(\w+)-(\d+)-\w+$/.exec(name) ?? [];
  const claim = { pid: Number(pid), stamp };
  return identity === (await identityOf(folder)) && (await stillRuns(claim)) ? claim : undefined;
}

/** The ledgers that run in that folder, whatever any record says. */
export async function holdersOf(keepFolder: string): Promise<Claim[]> {
  const folder = lockFolder(keepFolder);
  const names = await readdir(folder).catch(() => []);
  const claims = await Promise.all(names.map((name) => liveClaim(folder, name)));
  return claims.filter((claim) => claim !== undefined);
}

export async function lockFolderOf(keepFolder: string): Promise<FolderLock> {
  const folder = lockFolder(keepFolder);
  await mkdir(folder, { recursive: true });
  const stamp = process.platform === 'linux' ? await linuxStamp(process.pid) : Date.now();
  const own = [process.pid, stamp, await identityOf(folder), randomBytes(4).toString('hex')];
  const path = join(folder, own.join('-'));
  const release = (): void => rmSync(path, { force: true });
  for (let tries = 1; ; tries++) {
    await writeFile(path, '');
    let rival: Claim | undefined;
    for (const name of await readdir(folder)) {
      if (join(folder, name) === path) continue;
      const claim = await liveClaim(folder, name);
      if (claim) rival = claim;
      else await rm(join(folder, name), { force: true });
    }
    if (!rival) return { isHeld: () => existsSync(path), release };
    release();
    if (tries === TRIES) {
      throw new WorkbenchError(`Another ledger, process ${rival.pid}, is using ${keepFolder}.`, {
        code: 'LEDGER_IN_USE',
        wayOut: 'Stop that one first.',
      });
    }
    // Two that claim at once both give way, and then come back at different times.
    await sleep(Math.random() * 40 * tries);
  }
}
