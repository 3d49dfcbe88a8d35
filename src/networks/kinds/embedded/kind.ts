// The project's own ledger, in a process that outlives the command or window that started it.
import { randomUUID } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeFileAtomically } from '../../../core/base/files';
import type { EmbeddedConfig } from '../../../embedded/base/config';
import type { NetworkKind, Site } from '../common/kind';
import { fileLines } from '../../logs/lines';
import { USUAL_PORT } from '../../host/ports';
import { endProcess, isAlive, type OwnProcess } from '../../host/processes';
import { endLedgersIn, keepFolder } from './holders';
import { launch, whenReady } from './launch';
import { embeddedSnapshots } from './snapshots';

const MAX_LOG_BYTES = 8 * 1024 * 1024;
const FIRST_LEDGER_API = 'participant1/ledger';
const FIRST_JSON_API = 'participant1/json';

interface Notes {
  process: OwnProcess;
  ports: Record<string, number>;
}

const logFile = ({ folder }: Site<Notes>): string => join(folder, 'embedded.log');

function configOf(site: Site<Notes>): EmbeddedConfig {
  const { name, participants, synchronizers, staticTime, storage, port } = site.spec;
  const ports = { ...site.notes.ports };
  ports[FIRST_LEDGER_API] = port ?? ports[FIRST_LEDGER_API] ?? USUAL_PORT;
  // It follows the Ledger API, and so returns to its usual port once that is free.
  delete ports[FIRST_JSON_API];
  const dataFolder = storage === 'memory' ? undefined : site.dataFolder;
  return {
    name,
    participants,
    synchronizers,
    staticTime,
    dataFolder,
    keepFolder: keepFolder(site),
    hasData: site.hasData,
    ports,
    jsonApi: site.spec.jsonApi,
    allowedOrigins: site.spec.allowedOrigins,
    runId: randomUUID(),
  };
}

async function authOf(site: Site<Notes>): Promise<EmbeddedConfig['auth']> {
  if (!site.spec.auth) return undefined;
  const { Issuer } = await import('../../auth/issuer');
  const policyFile = join(site.folder, 'token-policy.json');
  await writeFileAtomically(policyFile, JSON.stringify((await Issuer.require(site)).policy), 0o600);
  return { policyFile, adminApi: site.spec.auth.adminApi };
}

export const embeddedKind: NetworkKind<Notes> = {
  async start(site, { signal }) {
    await endLedgersIn(site.folder);
    const config = { ...configOf(site), auth: await authOf(site) };
    const size = await stat(logFile(site)).then(
      ({ size }) => size,
      () => 0,
    );
    const log = await open(logFile(site), size > MAX_LOG_BYTES ? 'w' : 'a');
    const child = launch(config, log.fd, { detached: true });
    child.unref();
    const [{ endpoints, ports, warnings }] = await Promise.all([
      whenReady(child, signal),
      site.note({ process: { pid: child.pid ?? 0, marker: config.runId! } }),
      log.close(),
    ]);
    for (const warning of warnings) site.warn(warning);
    const wish = site.spec.port ?? site.notes.ports?.[FIRST_LEDGER_API];
    if (wish && wish !== ports[FIRST_LEDGER_API]) {
      site.warn(`Port ${wish} is taken, so the Ledger API listens on ${ports[FIRST_LEDGER_API]}.`);
    }
    const [usual, json] = [ports[FIRST_LEDGER_API] - 1, ports[FIRST_JSON_API]];
    if (json && json !== usual)
      site.warn(`Port ${usual} is taken, so the JSON API listens on ${json}.`);
    await site.note({ ports });
    return endpoints;
  },

  async stop(site) {
    await endProcess(site.notes.process);
    await endLedgersIn(site.folder);
  },

  probe: async (site) => ({ state: (await isAlive(site.notes.process)) ? 'running' : 'stopped' }),

  async beforeReset(site) {
    await endLedgersIn(site.folder);
    const { keepIdentities } = await import('../../../embedded/state/reset');
    return keepIdentities(site.dataFolder, keepFolder(site));
  },

  logs: (site, request) => fileLines(logFile(site), request),

  snapshots: embeddedSnapshots,
};
