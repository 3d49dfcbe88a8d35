// The project's own ledger, in a process that outlives the command or window that started it.
import { randomUUID } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { writeFileAtomically } from '../../../core/base/files';
import type { EmbeddedConfig } from '../../../embedded/base/config';
import type { NetworkKind, NetworkInstance } from '../common/kind';
import { fileLines } from '../../logs/lines';
import { endProcess, isAlive, type OwnProcess } from '../../host/processes';
import { endLedgersIn, keepFolder } from './holders';
import { launch, whenReady } from './launch';
import { movedPorts, portWishes } from './ports';
import { embeddedSnapshots } from './snapshots';

const MAX_LOG_BYTES = 8 * 1024 * 1024;

interface Notes {
  process: OwnProcess;
  ports: Record<string, number>;
}

const logFile = ({ folder }: NetworkInstance<Notes>): string => join(folder, 'embedded.log');

function configOf(instance: NetworkInstance<Notes>): EmbeddedConfig {
  const { name, participants, synchronizers, staticTime, storage } = instance.spec;
  const { participantNames, synchronizerNames, seed } = instance.spec;
  const dataFolder = storage === 'memory' ? undefined : instance.dataFolder;
  return {
    name,
    participants,
    synchronizers,
    participantNames,
    synchronizerNames,
    seed,
    staticTime,
    dataFolder,
    keepFolder: keepFolder(instance),
    hasData: instance.hasData,
    ...portWishes(instance.spec, instance.notes.ports),
    jsonApi: instance.spec.jsonApi,
    allowedOrigins: instance.spec.allowedOrigins,
    runId: randomUUID(),
  };
}

async function authOf(instance: NetworkInstance<Notes>): Promise<EmbeddedConfig['auth']> {
  if (!instance.spec.auth) return undefined;
  const { Issuer } = await import('../../auth/issuer');
  const policyFile = join(instance.folder, 'token-policy.json');
  await writeFileAtomically(
    policyFile,
    JSON.stringify((await Issuer.require(instance)).policy),
    0o600,
  );
  return { policyFile, adminApi: instance.spec.auth.adminApi };
}

export const embeddedKind: NetworkKind<Notes> = {
  async start(instance, task) {
    await endLedgersIn(instance.folder);
    const secure = instance.spec.tls ? await import('./tls') : undefined;
    const tls = await secure?.prepareTls(instance);
    const config = { ...configOf(instance), tls, auth: await authOf(instance) };
    const size = await stat(logFile(instance)).then(
      ({ size }) => size,
      () => 0,
    );
    if (instance.spec.splice) {
      const { spliceDars } = await import('./splice-dars');
      config.spliceDars = await spliceDars(instance.host, instance.spec.spliceDars, task);
    }
    const log = await open(logFile(instance), size > MAX_LOG_BYTES ? 'w' : 'a');
    const child = launch(config, log.fd, { detached: true });
    child.unref();
    const [{ endpoints, ports, warnings }] = await Promise.all([
      whenReady(child, task.signal),
      instance.note({ process: { pid: child.pid ?? 0, marker: config.runId! } }),
      log.close(),
    ]);
    for (const warning of warnings) instance.warnOfLoss(warning);
    for (const moved of movedPorts(instance.spec, instance.notes.ports, ports))
      instance.warn(moved);
    await instance.note({ ports });
    return secure ? { ...endpoints, tls: await secure.tlsEndpoint(instance) } : endpoints;
  },

  async credentials(instance) {
    if (!instance.spec.tls) return () => undefined;
    const tls = await (await import('./tls')).clientTls(instance);
    return () => ({ tls });
  },

  async stop(instance) {
    await endProcess(instance.notes.process);
    await endLedgersIn(instance.folder);
  },

  probe: async (instance) => ({
    state: (await isAlive(instance.notes.process)) ? 'running' : 'stopped',
  }),

  async beforeReset(instance) {
    await endLedgersIn(instance.folder);
    const { keepIdentities } = await import('../../../embedded/state/reset');
    return keepIdentities(instance.dataFolder, keepFolder(instance));
  },

  logs: (instance, request) => fileLines(logFile(instance), request),

  snapshots: embeddedSnapshots,
};
