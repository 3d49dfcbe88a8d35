// Splice's services on any network: the automation, each validator's API, and Scan.
import type { RequestListener } from 'node:http';
import { LOOPBACK } from '../core/base/listen';
import type { NetworkEndpoints } from '../core/canton/endpoints';
import type { Network } from '../core/client';
import type { Dar } from '../daml/dar/read-dar';
import type { EmbeddedConfig } from '../embedded/base/config';
import { listenAll, type Transport } from '../embedded/transports/listen';
import { Automation, type Surroundings } from './automation/automation';
import type { Api } from './http/answer';
import { SpliceServer } from './http/server';
import type { Roles } from './ledger/localnet';
import { deploy } from './setup/deploy';

export interface ServicesConfig
  extends
    Pick<EmbeddedConfig, 'ports' | 'usualPorts' | 'strictPorts' | 'allowedOrigins'>,
    Pick<Surroundings, 'watch' | 'warn'>,
    Pick<Api, 'userOf'> {
  roles: Roles;
  /** The wallet's and Amulet's. */
  dars: Dar[];
}

export interface RunningServices {
  /** The network's, with `validatorApi` and `scanApi`. */
  endpoints: NetworkEndpoints;
  /** By listener, such as `sv/validator` and `sv/gateway`. */
  ports: Record<string, number>;
  stop(): void;
}

/** The network's credentials must allow everything. It stays the caller's to close. */
export async function startServices(
  network: Network,
  config: ServicesConfig,
): Promise<RunningServices> {
  const { roles, dars, allowedOrigins = [], userOf, warn, watch } = config;
  const surroundings = { deploy: () => deploy(network, roles, dars), watch, warn };
  const automation = new Automation(await surroundings.deploy(), surroundings);
  const settled: Api['settled'] = () => automation.settled().then(() => automation.splice);

  // The routes load with the first request, which keeps the start short.
  const answering =
    (participant: string, withScan: boolean): RequestListener =>
    (request, response) => {
      Promise.all([import('./http/answer'), import('./routes')])
        .then(([{ answer }, { SCAN_ROUTES, VALIDATOR_ROUTES }]) => {
          const routes = withScan ? [...VALIDATOR_ROUTES, ...SCAN_ROUTES] : VALIDATOR_ROUTES;
          return answer(
            { routes, participant, allowedOrigins, userOf, settled, warn },
            request,
            response,
          );
        })
        .catch((error: unknown) => response.destroy(error as Error));
    };

  const sv = roles.validators.at(-1)!.participant;
  const servers = new Map<string, Transport>();
  for (const { participant } of roles.validators) {
    const node = network.endpoints.participants.find(({ name }) => name === participant);
    servers.set(`${participant}/validator`, new SpliceServer(answering(participant, false)));
    servers.set(
      `${participant}/gateway`,
      new SpliceServer(answering(participant, participant === sv), node),
    );
  }
  const stop = (): void => {
    automation.stop();
    for (const server of servers.values()) server.close();
  };
  try {
    await settled();
    const ports = await listenAll(servers, config);
    const url = (listener: string, path: string): string | undefined =>
      ports[listener] ? `http://${LOOPBACK}:${ports[listener]}/api/${path}` : undefined;
    const participants = network.endpoints.participants.map((each) => ({
      ...each,
      validatorApi: url(`${each.name}/validator`, 'validator'),
    }));
    const endpoints = { ...network.endpoints, participants, scanApi: url(`${sv}/gateway`, 'scan') };
    return { endpoints, ports, stop };
  } catch (error) {
    stop();
    throw error;
  }
}
