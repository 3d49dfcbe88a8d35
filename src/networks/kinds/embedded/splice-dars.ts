// Splice's own DARs: from a folder, or downloaded once from its repository. Only pinned files run.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { describeError, inputError, WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import type { Host } from '../../host/home';
import { NetworkLock } from '../../host/lock';
import { discardDownload, download } from '../common/download';
import { downloadedReleases, spliceCache } from '../common/splice-cache';

/** The SHA-256 of each file. */
type Pins = Record<string, string>;

const TAG = '0.7.3';
const SOURCE = `https://github.com/canton-network/splice/raw/refs/tags/${TAG}/daml/dars`;

/** The wallet's DAR holds all the code. Amulet's adds the source that the debugger shows. */
const OF_THE_TAG: Pins = {
  'splice-wallet-0.1.23.dar': '75d479991f184fe6e1a5944fba74ea5ff254942219b1f6118912421b7573d32a',
  'splice-amulet-0.1.22.dar': 'bcfcd6a9250172a8384d1326a2990b374c66a367ca7d4120b243aecfd372761e',
};

/** Those of Splice 0.6.11, which cn-quickstart runs. */
const EARLIER: Pins = {
  'splice-wallet-0.1.22.dar': 'da0c27d9604fb99fa61460cc250d5c0bb2f7053527f677c2b1879b3c71ef00aa',
  'splice-amulet-0.1.21.dar': 'c26e1a4064afc9329167f90ad6f7e6f7236bc395fe480d1f113adc4e0168124c',
};

/** In a bundle, seen from its top or from its Compose files; in Splice's source; in the wallet's. */
const PLACES = [
  '.',
  'dars',
  'splice-node/dars',
  '../../dars',
  'daml/dars',
  '../../../daml/dars',
  '.localnet/dars',
];

const WANTED = Object.keys(OF_THE_TAG).join(' and ');

const holds = (file: string, sha256: string): Promise<boolean> =>
  readFile(file).then(
    (bytes) => createHash('sha256').update(bytes).digest('hex') === sha256,
    () => false,
  );

async function inFolder(folder: string): Promise<string[]> {
  for (const pins of [OF_THE_TAG, EARLIER]) {
    const place = PLACES.map((each) => join(folder, each)).find((each) =>
      Object.keys(pins).every((name) => existsSync(join(each, name))),
    );
    if (!place) continue;
    for (const [name, sha256] of Object.entries(pins)) {
      if (await holds(join(place, name), sha256)) continue;
      throw inputError(
        `${join(place, name)} is not the file that Splice released: its SHA-256 is not ${sha256}.`,
        `Copy it again, from a Splice bundle or from ${SOURCE}.`,
      );
    }
    return Object.keys(pins).map((name) => join(place, name));
  }
  throw inputError(
    existsSync(folder)
      ? `${folder} does not hold ${WANTED}.`
      : `${folder}, which should hold Splice's DARs, does not exist.`,
    'Name a folder with both, or an unpacked Splice bundle. With no folder named, they are downloaded.',
  );
}

async function fetchPinned(host: Host, file: string, name: string, task: Task): Promise<void> {
  const url = `${host.env.CANTON_WORKBENCH_SPLICE_DARS_URL?.replace(/\/+$/, '') || SOURCE}/${name}`;
  const part = `${file}.part`;
  const wayOut = `Try again, or set CANTON_SPLICE_DARS to a folder with ${WANTED}.`;
  const sha256 = await download(url, part, name, task).catch((error: unknown) => {
    if (!(error instanceof WorkbenchError)) throw error;
    const { message, code } = describeError(error);
    throw new WorkbenchError(message, { code, wayOut });
  });
  const isRight = sha256 === OF_THE_TAG[name];
  if (isRight) await rename(part, file);
  await discardDownload(part);
  if (isRight) return;
  throw new WorkbenchError(
    `The SHA-256 of ${url} is ${sha256}, not ${OF_THE_TAG[name]}, so it was deleted.`,
    {
      code: 'CHECKSUM_MISMATCH',
      wayOut,
    },
  );
}

/** The files to upload. `folder`, or else `CANTON_SPLICE_DARS`, is used in place of a download. */
export async function spliceDars(host: Host, folder?: string, task: Task = {}): Promise<string[]> {
  const named = folder ?? host.env.CANTON_SPLICE_DARS;
  if (named) return inFolder(resolve(named));
  const cache = join(spliceCache(host), 'dars');
  const cached = (place: string): Promise<string[] | undefined> =>
    inFolder(place).catch(() => undefined);
  const bundles = (await downloadedReleases(host)).map((version) =>
    join(spliceCache(host), version),
  );
  for (const place of [cache, ...bundles]) {
    const found = await cached(place);
    if (found) return found;
  }
  // No network's name has a dot, so this lock is no network's.
  return new NetworkLock(host.home, 'splice.dars').hold(task, async () => {
    await mkdir(cache, { recursive: true });
    for (const [name, sha256] of Object.entries(OF_THE_TAG)) {
      if (!(await holds(join(cache, name), sha256)))
        await fetchPinned(host, join(cache, name), name, task);
    }
    return inFolder(cache);
  });
}
