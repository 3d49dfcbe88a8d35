import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';
import type { NetworkEndpoints } from '../../core/canton/endpoints';
import { inputError, messageOf, WorkbenchError } from '../../core/base/errors';
import { readJsonInput } from '../../core/base/files';
import { refuseNewerFormat } from '../../core/base/stored-format';
import type { Task } from '../../core/base/task';
import type { SnapshotSupport } from '../kinds/common/kind';
import type { ManagedNetwork } from './managed-network';
import type { NetworkManager } from './manager';
import { checkName, NAME_PATTERN } from '../records/names';
import { SHAPE_FIELDS, shownSetting } from '../records/spec';
import { removeFolder, unlessMissing } from '../records/store';
import { validated } from '../records/validate';

const FORMAT = 1;
const MANIFEST = 'snapshot.json';

const manifestSchema = z.object({
  createdAt: z.string(),
  shape: z.record(z.string(), z.unknown()),
});

export interface Snapshot {
  name: string;
  createdAt?: string;
  /** Why it cannot be restored. */
  problem?: string;
}

export interface Aftermath {
  /** The network was stopped, and now runs, because it holds its data in memory. */
  started?: true;
  /** Of a start that the work needed. */
  warnings?: string[];
}

export const STARTED = 'It holds its data in memory, so it was started, and is left running.';

const rootOf = (network: ManagedNetwork): string => join(network.folder, 'snapshots');

const folderOf = (network: ManagedNetwork, name: string): string =>
  join(rootOf(network), checkName(name, 'snapshot'));

async function namesOf(network: ManagedNetwork): Promise<string[]> {
  const names = (await readdir(rootOf(network)).catch(unlessMissing)) ?? [];
  return names.filter((name) => NAME_PATTERN.test(name));
}

async function existingFolder(network: ManagedNetwork, name: string): Promise<string> {
  const folder = folderOf(network, name);
  if (existsSync(folder)) return folder;
  const names = await namesOf(network);
  throw inputError(
    `${network.spec.name} has no snapshot named "${name}".`,
    names.length > 0 ? `Choose one of: ${names.join(', ')}.` : 'Make one with `snapshot save`.',
  );
}

/** Throws unless the snapshot fits the network as it is now. */
async function readManifest(network: ManagedNetwork, name: string): Promise<Snapshot> {
  const path = join(await existingFolder(network, name), MANIFEST);
  const json = await readJsonInput(path);
  refuseNewerFormat(json, FORMAT, `The snapshot ${name}`);
  const { createdAt, shape } = validated(manifestSchema, json, path, 'Use another snapshot.');
  const other = SHAPE_FIELDS.find((field) => !isDeepStrictEqual(shape[field], network.spec[field]));
  if (!other) return { name, createdAt };
  throw new WorkbenchError(
    `The snapshot ${name} was made with ${other} ${shownSetting(shape[other])}, not ${shownSetting(network.spec[other])}.`,
    { wayOut: 'Start the network with that setting and --reset, then restore it.' },
  );
}

function supportOf({ kind, spec, endpoints }: ManagedNetwork): SnapshotSupport<object> {
  const reason = endpoints?.lacks?.snapshots;
  if (kind.snapshots && !reason) return kind.snapshots;
  throw new WorkbenchError(reason ?? `Networks of kind ${spec.kind} have no snapshots.`, {
    code: 'NOT_SUPPORTED',
  });
}

/**
 * Runs `work` with the network stopped or running, as its kind needs, and leaves it as it was,
 * unless a stop would lose what `work` has done.
 */
async function inNeededState(
  network: ManagedNetwork,
  task: Task,
  work: () => Promise<void>,
): Promise<Aftermath> {
  const wasRunning = await network.isRunning();
  const needsRunning = supportOf(network).whileRunning ?? false;
  const starts = needsRunning && !wasRunning;
  let started: true | undefined;
  if (!needsRunning) await network.stop(task);
  else if (starts) await network.start(task);
  try {
    await work();
    if (starts && network.spec.storage === 'memory') started = true;
  } finally {
    if (wasRunning && !needsRunning) await network.start({ progress: task.progress });
    if (starts && !started) await network.stop(task);
  }
  const { warnings } = network.record;
  return { started, warnings: starts && warnings.length > 0 ? warnings : undefined };
}

/** Oldest first. */
export async function listSnapshots(
  manager: NetworkManager,
  networkName: string,
): Promise<Snapshot[]> {
  const network = await manager.get(networkName);
  const snapshots = await Promise.all(
    (await namesOf(network)).map((name) =>
      readManifest(network, name).catch((error): Snapshot => ({ name, problem: messageOf(error) })),
    ),
  );
  return snapshots.sort((a, b) => (a.createdAt ?? '').localeCompare(b.createdAt ?? ''));
}

export function saveSnapshot(
  manager: NetworkManager,
  networkName: string,
  name: string,
  task: Task = {},
): Promise<Snapshot & Aftermath> {
  return manager.change(networkName, task, async (network) => {
    const folder = folderOf(network, name);
    const support = supportOf(network);
    if (existsSync(folder)) {
      throw new WorkbenchError(`${networkName} already has a snapshot named "${name}".`, {
        wayOut: 'Choose another name, or delete that one.',
      });
    }
    if (!network.record.hasData && !(await network.isRunning())) {
      throw new WorkbenchError(`${networkName} has no data yet.`, { wayOut: 'Start it first.' });
    }
    const draft = join(rootOf(network), '.draft');
    const shape = Object.fromEntries(SHAPE_FIELDS.map((field) => [field, network.spec[field]]));
    const createdAt = new Date().toISOString();
    const aftermath = await inNeededState(network, task, async () => {
      task.progress?.(`Saving the snapshot ${name}`);
      try {
        await removeFolder(draft);
        await mkdir(draft, { recursive: true });
        await support.save(network, draft, task);
        await writeFile(
          join(draft, MANIFEST),
          JSON.stringify({ format: FORMAT, createdAt, shape }),
        );
        await rename(draft, folder);
      } finally {
        await removeFolder(draft);
      }
    });
    return { name, createdAt, ...aftermath };
  });
}

/** Replaces the network's data. Once begun it is not cancelled: half of each ledger is neither. */
export function restoreSnapshot(
  manager: NetworkManager,
  networkName: string,
  name: string,
  task: Task = {},
): Promise<Snapshot & Aftermath> {
  return manager.change(networkName, task, async (network) => {
    const support = supportOf(network);
    const snapshot = await readManifest(network, name);
    const folder = folderOf(network, name);
    const hasData = network.spec.storage !== 'memory';
    const restoreBy = async (restore: () => Promise<NetworkEndpoints | void>): Promise<void> => {
      task.progress?.(`Restoring the snapshot ${name}`);
      const endpoints = (await restore()) ?? network.endpoints;
      await network.save({ dataReplacedAt: new Date().toISOString(), hasData, endpoints });
    };
    if (hasData && support.restoreStopped && !(await network.isRunning())) {
      await network.stop(task);
      await restoreBy(() => support.restoreStopped!(network, folder));
      return snapshot;
    }
    const aftermath = await inNeededState(network, task, () =>
      restoreBy(() => support.restore(network, folder, { progress: task.progress })),
    );
    return { ...snapshot, ...aftermath };
  });
}

export function deleteSnapshot(
  manager: NetworkManager,
  networkName: string,
  name: string,
): Promise<void> {
  return manager.change(networkName, {}, async (network) =>
    removeFolder(await existingFolder(network, name)),
  );
}
