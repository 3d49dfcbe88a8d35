// The project's own ledger, in a process that outlives the command or window that started it.
import { randomUUID } from 'node:crypto';
import { copyFile, mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { SimulatorService } from '#proto/workbench';
import { Channel } from '../../core/client';
import { writeFileAtomically } from '../../core/files';
import type { EmbeddedConfig } from '../../embedded/config';
import { journalFile, snapshotFile } from '../../embedded/state/files';
import type { NetworkKind, Site } from '../kind';
import { fileLines } from '../logs/lines';
import { USUAL_PORT } from '../ports';
import { endProcess, isAlive, type OwnProcess } from '../processes';
import { launch, whenReady } from './launch';

const MAX_LOG_BYTES = 8 * 1024 * 1024;
const FIRST_LEDGER_API = 'participant1/ledger';

interface Notes {
  process: OwnProcess;
  ports: Record<string, number>;
}

const logFile = ({ folder }: Site<Notes>): string => join(folder, 'embedded.log');
const keepFolder = ({ folder }: Site<Notes>): string => join(folder, 'embedded');

function configOf(site: Site<Notes>): EmbeddedConfig {
  const { name, participants, synchronizers, staticTime, storage, port } = site.spec;
  const ports = { ...site.notes.ports };
  ports[FIRST_LEDGER_API] = port ?? ports[FIRST_LEDGER_API] ?? USUAL_PORT;
  const dataFolder = storage === 'memory' ? undefined : site.dataFolder;
  return {
    name,
    participants,
    synchronizers,
    staticTime,
    dataFolder,
    keepFolder: keepFolder(site),
    ports,
    runId: randomUUID(),
  };
}

async function authOf(site: Site<Notes>): Promise<EmbeddedConfig['auth']> {
  if (!site.spec.auth) return undefined;
  const { Issuer } = await import('../auth/issuer');
  const policyFile = join(site.folder, 'token-policy.json');
  await writeFileAtomically(policyFile, JSON.stringify((await Issuer.require(site)).policy), 0o600);
  return { policyFile, adminApi: site.spec.auth.adminApi };
}

/** The ledger reads and writes snapshots only in its own folder, so they pass through it. */
async function viaSnapshotFile(
  site: Site<Notes>,
  work: (admin: Channel, name: string, path: string) => Promise<unknown>,
): Promise<void> {
  const name = randomUUID();
  const path = snapshotFile(keepFolder(site), name);
  const [node] = site.endpoints!.participants;
  const channel = new Channel(node.adminApi!, (await site.credentials())?.(node.name, 'admin'));
  try {
    await mkdir(dirname(path), { recursive: true });
    await work(channel, name, path);
  } finally {
    channel.close();
    await rm(path, { force: true });
  }
}

export const embeddedKind: NetworkKind<Notes> = {
  async start(site, { signal }) {
    const config = { ...configOf(site), auth: await authOf(site) };
    const size = await stat(logFile(site)).then(
      ({ size }) => size,
      () => 0,
    );
    const log = await open(logFile(site), size > MAX_LOG_BYTES ? 'w' : 'a');
    const child = launch(config, log.fd, { detached: true });
    child.unref();
    const [{ endpoints, ports }] = await Promise.all([
      whenReady(child, signal),
      site.note({ process: { pid: child.pid ?? 0, marker: config.runId! } }),
      log.close(),
    ]);
    const wish = site.spec.port ?? site.notes.ports?.[FIRST_LEDGER_API];
    if (wish && wish !== ports[FIRST_LEDGER_API]) {
      site.warn(`Port ${wish} is taken, so the Ledger API listens on ${ports[FIRST_LEDGER_API]}.`);
    }
    await site.note({ ports });
    return endpoints;
  },

  stop: (site) => endProcess(site.notes.process),

  probe: async (site) => ({ state: (await isAlive(site.notes.process)) ? 'running' : 'stopped' }),

  async erase(site) {
    const { keepIdentities } = await import('../../embedded/state/reset');
    await keepIdentities(site.dataFolder, keepFolder(site));
  },

  logs: (site, request) => fileLines(logFile(site), request),

  snapshots: {
    whileRunning: true,
    save: (site, folder) =>
      viaSnapshotFile(site, async (admin, name, path) => {
        await admin.service(SimulatorService).saveSnapshot({ name });
        await rename(path, journalFile(folder));
      }),
    restore: (site, folder) =>
      viaSnapshotFile(site, async (admin, name, path) => {
        await copyFile(journalFile(folder), path);
        await admin.service(SimulatorService).revert({ name });
      }),
  },
};
