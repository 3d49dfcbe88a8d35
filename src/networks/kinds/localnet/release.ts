// Splice's releases: downloaded once, checked, and unpacked into the cache.
import { createReadStream, createWriteStream } from 'node:fs';
import { chmod, mkdir, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { extract, type Extract } from 'tar-stream';
import * as z from 'zod/mini';
import { messageOf, systemCode, WorkbenchError } from '../../../core/base/errors';
import { MIB, writeFileAtomically } from '../../../core/base/files';
import type { Task } from '../../../core/base/task';
import type { Host } from '../../host/home';
import { NetworkLock } from '../../host/lock';
import { removeFolder, unlessMissing } from '../../records/store';
import { discardDownload, download } from '../common/download';
import { spliceCache } from '../common/splice-cache';
import { composeFolderIn } from './folder';

const RELEASES = 'digital-asset/decentralized-canton-sync/releases';
const FORMAT = 1;
const RECORD = 'release.json';
/** The rest of a bundle is the nodes' programs, which the images hold too. */
const WANTED = /^splice-node\/(docker-compose\/localnet\/|dars\/|VERSION$)/;
const MAX_UNPACKED_MIB = 1024;

const releaseFacts = z.object({
  assets: z.array(z.object({ name: z.string(), digest: z.nullish(z.string()) })),
});

export interface Release {
  /** Holds `splice-node`. */
  folder: string;
  sha256: string;
  /** Whether there was a checksum to compare it with. */
  verified: boolean;
}

const bundleName = (version: string): string => `${version}_splice-node.tar.gz`;

const baseOf = ({ env }: Host, usual: string): string =>
  env.CANTON_WORKBENCH_SPLICE_RELEASES?.replace(/\/+$/, '') || `${usual}/${RELEASES}`;

/** Splice publishes no checksum file, but GitHub states each asset's digest. */
async function publishedChecksum(host: Host, version: string): Promise<string | undefined> {
  const url = `${baseOf(host, 'https://api.github.com/repos')}/tags/v${version}`;
  const answer = await fetch(url, { signal: AbortSignal.timeout(15_000) })
    .then((response) => response.json())
    .catch(() => undefined);
  const asset = releaseFacts
    .safeParse(answer)
    .data?.assets.find(({ name }) => name === bundleName(version));
  return /^sha256:([\da-f]{64})$/.exec(asset?.digest ?? '')?.[1];
}

/** Containers read these as users of their own, whatever this user's umask. */
async function makeOpenFolders(root: string, parts: string[]): Promise<void> {
  await mkdir(join(root, ...parts), { recursive: true });
  for (const depth of parts.keys()) await chmod(join(root, ...parts.slice(0, depth + 1)), 0o755);
}

async function writeEntries(entries: Extract, folder: string): Promise<void> {
  let bytes = 0;
  for await (const entry of entries) {
    const { type, mode = 0, size = 0 } = entry.header;
    const name = entry.header.name.replace(/^\.\//, '');
    if (type !== 'file' || !WANTED.test(name)) {
      entry.resume();
      continue;
    }
    const parts = name.split('/');
    if (parts.some((part) => part === '..' || /[\\:]/.test(part))) {
      throw new Error(`${name.slice(0, 200)} leads out of its folder`);
    }
    bytes += size;
    if (bytes > MAX_UNPACKED_MIB * MIB) throw new Error(`it holds over ${MAX_UNPACKED_MIB} MiB`);
    await makeOpenFolders(folder, parts.slice(0, -1));
    const path = join(folder, ...parts);
    await pipeline(entry, createWriteStream(path));
    await chmod(path, mode & 0o100 ? 0o755 : 0o644);
  }
}

async function unpack(archive: string, folder: string, { signal }: Task): Promise<void> {
  const entries = extract();
  const outcomes = await Promise.allSettled([
    writeEntries(entries, folder),
    pipeline(createReadStream(archive), createGunzip(), entries, { signal }),
  ]);
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  composeFolderIn(folder);
}

const mismatch = (
  version: string,
  actual: string,
  expected: string,
  wayOut: string,
): WorkbenchError =>
  new WorkbenchError(`The SHA-256 of Splice ${version} is ${actual}, not ${expected}.`, {
    code: 'CHECKSUM_MISMATCH',
    wayOut,
  });

async function readRecord(folder: string): Promise<Release | undefined> {
  const text = await readFile(join(folder, RECORD), 'utf8').catch(unlessMissing);
  const [, format] = /"format":\s*(\d+)/.exec(text ?? '') ?? [];
  if (Number(format) > FORMAT) {
    throw new WorkbenchError(`${folder} was written by a newer Canton Workbench.`, {
      code: 'NEWER_FORMAT',
      wayOut: 'Update, or delete that folder.',
    });
  }
  try {
    const { sha256, verified } = JSON.parse(text ?? '') as Release;
    return { folder, sha256, verified };
  } catch {
    return undefined;
  }
}

async function install(
  host: Host,
  version: string,
  given: string | undefined,
  task: Task,
): Promise<Release> {
  const cache = spliceCache(host);
  const [folder, draft, archive] = [version, `draft-${version}`, `part-${version}`].map((name) =>
    join(cache, name),
  );
  await mkdir(cache, { recursive: true });
  task.progress?.(`Downloading Splice ${version}`);
  const expected = given ?? (await publishedChecksum(host, version));
  const url = `${baseOf(host, 'https://github.com')}/download/v${version}/${bundleName(version)}`;
  const sha256 = await download(url, archive, `Splice ${version}`, task);
  if (expected && sha256 !== expected) {
    await discardDownload(archive);
    throw mismatch(
      version,
      sha256,
      expected,
      'The download was deleted. Check the checksum, and try again.',
    );
  }
  task.progress?.(`Unpacking Splice ${version}`);
  await removeFolder(draft);
  try {
    await unpack(archive, draft, task);
  } catch (error) {
    await removeFolder(draft);
    task.signal?.throwIfAborted();
    if (systemCode(error) !== 'ENOSPC') await discardDownload(archive);
    throw new WorkbenchError(`Splice ${version} cannot be unpacked: ${messageOf(error)}`, {
      code: 'BAD_BUNDLE',
      wayOut: 'Try again, or unpack the bundle yourself and give its folder.',
    });
  }
  const verified = expected !== undefined;
  await writeFileAtomically(
    join(draft, RECORD),
    JSON.stringify({ format: FORMAT, sha256, verified }),
  );
  await removeFolder(folder);
  await rename(draft, folder);
  await discardDownload(archive);
  return { folder, sha256, verified };
}

/** Downloads it unless it is here. Without `sha256`, the published checksum is used. */
export function ensureRelease(
  host: Host,
  version: string,
  sha256: string | undefined,
  task: Task,
): Promise<Release> {
  const given = sha256?.toLowerCase();
  // No network's name has a dot, so this lock is no network's.
  return new NetworkLock(host.home, `splice-${version}`).hold(task, async () => {
    const kept = await readRecord(join(spliceCache(host), version));
    if (!kept) return install(host, version, given, task);
    if (!given || given === kept.sha256)
      return { ...kept, verified: kept.verified || Boolean(given) };
    throw mismatch(version, kept.sha256, given, `Check the checksum, or delete ${kept.folder}.`);
  });
}
