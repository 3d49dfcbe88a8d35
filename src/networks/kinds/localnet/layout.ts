// What a running LocalNet offers, read from its containers' variables and published ports.
import type { ParticipantEndpoints } from '../../../core/canton/endpoints';
import { LOOPBACK } from '../../host/ports';
import type { Service } from './project';

/** A role's ports all begin with its digit. */
export const ROLES = [
  { name: 'app-provider', variable: 'APP_PROVIDER', digit: 3 },
  { name: 'app-user', variable: 'APP_USER', digit: 2 },
  { name: 'sv', variable: 'SV', digit: 4 },
] as const;

export type Role = (typeof ROLES)[number];

export interface Page {
  name: 'wallet' | 'scan' | 'sv' | 'ans' | 'swagger';
  participant?: string;
  url: string;
  /** Who signs in there. */
  user?: string;
}

const portOf = (address: string): string => address.slice(address.lastIndexOf(':') + 1);

export class Layout {
  private readonly env = new Map<string, string>();

  constructor(private readonly services: Service[]) {
    for (const entry of this.service('canton')?.info.Config.Env ?? []) {
      const at = entry.indexOf('=');
      if (at > 0) this.env.set(entry.slice(0, at), entry.slice(at + 1));
    }
  }

  service(name: string): Service | undefined {
    return this.services.find((service) => service.name === name);
  }

  /** `host:port` on this machine, while the service runs and publishes that port. */
  address(service: string, port: string): string | undefined {
    const bindings = this.service(service)?.info.NetworkSettings.Ports?.[`${port}/tcp`] ?? [];
    const binding = bindings.find(({ HostIp }) => !HostIp.includes(':')) ?? bindings.at(0);
    if (!binding) return undefined;
    const { HostIp: ip, HostPort } = binding;
    const host = ['', '0.0.0.0', '::'].includes(ip) ? LOOPBACK : ip.includes(':') ? `[${ip}]` : ip;
    return `${host}:${HostPort}`;
  }

  /** The ports of a role that is off are published too, so its switch decides. */
  get roles(): Role[] {
    return ROLES.filter(({ variable }) => (this.env.get(`${variable}_PROFILE`) ?? 'on') === 'on');
  }

  /** `AUTH_<ROLE>_<name>` */
  auth({ variable }: Role, name: string): string | undefined {
    return this.env.get(`AUTH_${variable}_${name}`) || undefined;
  }

  walletUser(role: Role): string {
    return this.auth(role, 'WALLET_ADMIN_USER_NAME') ?? role.name;
  }

  /** Those whose Ledger API is published. */
  get participants(): ParticipantEndpoints[] {
    return this.roles.flatMap(({ name, digit }) => {
      const api = (service: string, kind: string, usual: string): string | undefined =>
        this.address(service, `${digit}${this.env.get(`${kind}_API_PORT_SUFFIX`) ?? usual}`);
      const ledgerApi = api('canton', 'PARTICIPANT_LEDGER', '901');
      if (!ledgerApi) return [];
      const json = api('canton', 'PARTICIPANT_JSON', '975');
      const validator = api('splice', 'VALIDATOR_ADMIN', '903');
      return {
        name,
        ledgerApi,
        adminApi: api('canton', 'PARTICIPANT_ADMIN', '902'),
        jsonApi: json && `http://${json}`,
        validatorApi: validator && `http://${validator}/api/validator`,
      };
    });
  }

  get pages(): Page[] {
    const pages = this.roles.flatMap((role): Page[] => {
      const port = this.env.get(`${role.variable}_UI_PORT`) ?? `${role.digit}000`;
      const address = this.address('nginx', port);
      if (!address) return [];
      const names =
        role.name === 'sv' ? (['wallet', 'scan', 'sv'] as const) : (['wallet', 'ans'] as const);
      return names.map((name) => ({
        name,
        url: `http://${name}.localhost:${portOf(address)}`,
        ...(name !== 'scan' && { participant: role.name, user: this.walletUser(role) }),
      }));
    });
    const swagger = this.address('swagger-ui', '8080');
    if (swagger) pages.push({ name: 'swagger', url: `http://localhost:${portOf(swagger)}` });
    return pages;
  }
}
