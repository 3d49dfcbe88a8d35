// Serves a ledger: three ports for each participant and two for each synchronizer, all on loopback.
import { readFileSync } from 'node:fs';
import type { NetworkEndpoints } from '../core/canton/endpoints';
import type { Dar } from '../daml/dar/read-dar';
import { Dispatcher } from './api/dispatcher';
import type { Service } from './api/service';
import { adminGuard, ledgerGuard, type TokenVerifier } from './api/guard';
import type { EmbeddedConfig } from './base/config';
import { wrongState } from './base/errors';
import { openLedger } from './open-ledger';
import { installDar } from './operations/dars';
import { runSchedules } from './operations/schedules';
import type { Participant } from './node/participant';
import { commandServices } from './services/commands';
import { connectivityServices } from './services/connectivity';
import { identityProviderService } from './services/identity-providers';
import { interactiveService } from './services/interactive';
import { healthService, identityService, timeService, versionService } from './services/node';
import { darService, packageServices } from './services/packages';
import { partyService } from './services/parties';
import { adminPruningService, ledgerPruningService } from './services/pruning';
import { repairService } from './services/repair';
import { simulatorService } from './services/simulator';
import { stateServices } from './services/state';
import { mediatorServices, sequencerServices } from './services/synchronizer';
import { topologyServices } from './services/topology';
import { updateService } from './services/updates';
import { userService } from './services/users';
import { GrpcServer } from './transports/grpc/server';
import { HttpServer } from './transports/http/server';
import { listenAll, LOOPBACK, type Transport } from './transports/listen';

export interface RunningNetwork {
  endpoints: NetworkEndpoints;
  ports: Record<string, number>;
  warnings: string[];
  /** Uploads and vets it on every participant, and reads it only once for that. */
  install(dar: Dar): Promise<void>;
  /** Calls `listener` after each change of the ledger or its clock, until what this gives is called. */
  watch(listener: () => void): () => void;
  stop(): void;
}

const ELSEWHERE = 'Use a network of kind docker or local.';

const LACKS: NetworkEndpoints['lacks'] = {
  sequencedEvents: `The embedded ledger is a simulator, with no sequenced events to ignore. ${ELSEWHERE}`,
  bftOrderer: `The embedded ledger is a simulator, with no BFT orderer. ${ELSEWHERE}`,
};

const ledgerApi = (node: Participant): Service[] => [
  healthService,
  versionService(node.ledger),
  timeService(node.ledger),
  ...commandServices(node),
  interactiveService(node),
  updateService(node),
  ...stateServices(node),
  ...packageServices(node),
  partyService(node),
  userService(node),
  identityProviderService(node),
  ledgerPruningService(node),
];

const adminApi = (node: Participant, ports: () => Record<string, number>): Service[] => [
  healthService,
  identityService(() => node.id),
  ...connectivityServices(node, ports),
  darService(node),
  ...topologyServices(node),
  adminPruningService(node),
  repairService(node),
];

/** With a verifier, the Ledger API asks for tokens and enforces their users' rights. */
export async function startNetwork(
  config: EmbeddedConfig,
  verifier?: TokenVerifier,
): Promise<RunningNetwork> {
  const tls = config.tls && {
    cert: readFileSync(config.tls.certificateFile),
    key: readFileSync(config.tls.keyFile),
  };
  const { ledger, sequencer, nodes, snapshots, warnings, close } = await openLedger(config);
  const apis = new Map<string, Dispatcher>();
  const ports: Record<string, number> = {};

  const reverted = (): void => {
    const reason = wrongState(
      'LEDGER_REVERTED',
      'The ledger was reverted to a snapshot, and its offsets with it. Read it again from the start.',
    );
    for (const api of apis.values()) api.abortCalls(reason);
    sequencer.restart(reason);
    for (const { tracker, refused } of nodes) {
      tracker.clear();
      refused.clear();
    }
  };
  const simulator = simulatorService({ ledger, sequencer, snapshots, reverted });

  for (const node of nodes) {
    const [ledgerKey, adminKey] = [`${node.name}/ledger`, `${node.name}/admin`];
    const own = (): Record<string, number> => ({
      ledger: ports[ledgerKey],
      admin: ports[adminKey],
    });
    apis.set(
      ledgerKey,
      new Dispatcher(
        node.name,
        ledgerApi(node),
        verifier && ledgerGuard(node, verifier),
        node.refused,
      ),
    );
    const guard = config.auth?.adminApi ? verifier && adminGuard(node, verifier) : undefined;
    apis.set(adminKey, new Dispatcher(node.name, [...adminApi(node, own), simulator], guard));
  }
  const synchronizers = [...ledger.state.synchronizers.values()];
  for (const { alias } of synchronizers) {
    for (const [role, services] of [
      ['sequencer', sequencerServices],
      ['mediator', mediatorServices],
    ] as const) {
      const key = `${alias}/${role}`;
      apis.set(
        key,
        new Dispatcher(
          key,
          services(ledger, alias, () => ({ admin: ports[key] })),
        ),
      );
    }
  }
  const servers = new Map<string, Transport>();
  for (const [key, api] of apis) servers.set(key, new GrpcServer(api, tls));
  const { jsonApi = true, allowedOrigins = [] } = config;
  for (const node of jsonApi ? nodes : []) {
    const dispatcher = apis.get(`${node.name}/ledger`)!;
    servers.set(`${node.name}/json`, new HttpServer({ node, dispatcher, allowedOrigins }));
  }
  try {
    Object.assign(ports, await listenAll(servers, config));
  } catch (error) {
    for (const server of servers.values()) server.close();
    close();
    throw error;
  }
  const stopSchedules = runSchedules(ledger, nodes);

  const address = (key: string): string => `${LOOPBACK}:${ports[key]}`;
  return {
    ports,
    warnings,
    endpoints: {
      name: config.name,
      participants: nodes.map(({ name }) => ({
        name,
        ledgerApi: address(`${name}/ledger`),
        adminApi: address(`${name}/admin`),
        ...(ports[`${name}/json`] && { jsonApi: `http://${address(`${name}/json`)}` }),
      })),
      synchronizers: synchronizers.map(({ alias, id }) => ({
        alias,
        id,
        sequencerAdminApi: address(`${alias}/sequencer`),
        mediatorAdminApi: address(`${alias}/mediator`),
      })),
      lacks: LACKS,
    },
    async install(dar) {
      for (const node of nodes) await installDar(node, dar);
    },
    watch: (listener) => ledger.watch(listener),
    stop() {
      stopSchedules();
      for (const server of servers.values()) server.close();
      sequencer.drain();
      close();
    },
  };
}
