import { inputError, WorkbenchError } from '../base/errors';
import { Channel, type Credentials } from './channel';
import type { Capability, NetworkEndpoints } from '../canton/endpoints';

export type Api = 'ledger' | 'admin';

/** How to reach one API of one node. */
export type CredentialsFor = (node: string, api: Api) => Credentials | undefined;

const DEFAULT_USER = 'workbench';

function required(channel: Channel | undefined, api: string): Channel {
  if (channel) return channel;
  throw new WorkbenchError(`This needs ${api}, whose address is not known.`, {
    code: 'NO_ADMIN_API',
    wayOut: "Add the Admin API's address to the network's settings.",
  });
}

export class Participant {
  constructor(
    readonly name: string,
    readonly ledger: Channel,
    readonly adminIfAny: Channel | undefined,
    /** The user id for submissions and completions. */
    readonly userId: string,
    readonly network: Network,
  ) {}

  get admin(): Channel {
    return required(this.adminIfAny, `the Admin API of ${this.name}`);
  }
}

export class Synchronizer {
  constructor(
    readonly alias: string,
    readonly id: string,
    readonly sequencerIfAny: Channel | undefined,
    readonly mediatorIfAny: Channel | undefined,
    readonly network: Network,
  ) {}

  get sequencer(): Channel {
    return required(this.sequencerIfAny, `the Admin API of ${this.alias}'s sequencer`);
  }

  get mediator(): Channel {
    return required(this.mediatorIfAny, `the Admin API of ${this.alias}'s mediator`);
  }
}

/** Connections to every node of a network. Each is opened by its first call. */
export class Network {
  readonly name: string;
  readonly participants: Participant[];
  readonly synchronizers: Synchronizer[];
  private readonly channels: Channel[] = [];

  constructor(
    readonly endpoints: NetworkEndpoints,
    credentialsFor: CredentialsFor = () => undefined,
  ) {
    const open = (node: string, api: Api, address: string): Channel => {
      const channel = new Channel(address, credentialsFor(node, api));
      this.channels.push(channel);
      return channel;
    };
    const openAdmin = (node: string, address?: string): Channel | undefined =>
      address ? open(node, 'admin', address) : undefined;

    this.name = endpoints.name;
    this.participants = endpoints.participants.map(({ name, ledgerApi, adminApi }) => {
      const ledger = open(name, 'ledger', ledgerApi);
      const userId = ledger.credentials.userId ?? DEFAULT_USER;
      return new Participant(name, ledger, openAdmin(name, adminApi), userId, this);
    });
    this.synchronizers = endpoints.synchronizers.map(
      ({ alias, id, sequencerAdminApi, mediatorAdminApi }) =>
        new Synchronizer(
          alias,
          id,
          openAdmin(`${alias}/sequencer`, sequencerAdminApi),
          openAdmin(`${alias}/mediator`, mediatorAdminApi),
          this,
        ),
    );
  }

  /** The participant of that name, or the first. */
  participant(name?: string): Participant {
    const found = this.participants.find((each) => name === undefined || each.name === name);
    if (found) return found;
    const names = this.participants.map((each) => each.name);
    throw this.noSuch('participant', name, names);
  }

  /** The synchronizer of that alias or id, or the first. */
  synchronizer(aliasOrId?: string): Synchronizer {
    const found = this.synchronizers.find(
      ({ alias, id }) => aliasOrId === undefined || alias === aliasOrId || id === aliasOrId,
    );
    if (found) return found;
    const aliases = this.synchronizers.map((each) => each.alias);
    throw this.noSuch('synchronizer', aliasOrId, aliases);
  }

  /** Why the network cannot do this, or `undefined` when it can. */
  lacks(capability: Capability): string | undefined {
    return this.endpoints.lacks?.[capability];
  }

  require(capability: Capability): void {
    const reason = this.lacks(capability);
    if (reason) throw new WorkbenchError(reason, { code: 'NOT_SUPPORTED' });
  }

  close(): void {
    for (const channel of this.channels) channel.close();
  }

  private noSuch(noun: string, name: string | undefined, known: string[]): WorkbenchError {
    return inputError(
      `The network ${this.name} has no ${noun}${name === undefined ? '' : ` named "${name}"`}.`,
      known.length > 0 ? `Choose one of: ${known.join(', ')}.` : 'Check its status.',
    );
  }
}

export function connect(endpoints: NetworkEndpoints, credentialsFor?: CredentialsFor): Network {
  return new Network(endpoints, credentialsFor);
}
