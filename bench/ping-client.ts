// One party that creates Pings, on any ledger.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { CommandService, type Command } from '#proto/ledger';
import { PartyManagementService } from '#proto/ledger-admin';
import { connect, type Network } from '../src/core/client';
import { createPing } from '../src/workflows/commands';

export const IN_FLIGHT = 32;
const BATCH = 1000;
/** On a busy machine, heavy work outlasts a call's usual deadline. */
export const PATIENT = { timeoutMs: 30 * 60_000 };

export const residentMb = (pid: number): number =>
  Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) / 1024;

export async function completedPerSecond(
  durationMs: number,
  send: () => Promise<unknown>,
): Promise<number> {
  const start = performance.now();
  let done = 0;
  const work = async (): Promise<void> => {
    for (; performance.now() - start < durationMs; done++) await send();
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, work));
  return (done * 1000) / (performance.now() - start);
}

export class Client {
  party = '';
  readonly network: Network;

  constructor(ledgerApi: string, adminApi?: string) {
    this.network = connect({
      name: 'bench',
      participants: [{ name: 'one', ledgerApi, adminApi }],
      synchronizers: [],
    });
  }

  get ledger(): ReturnType<Network['participant']>['ledger'] {
    return this.network.participant().ledger;
  }

  async allocate(): Promise<void> {
    const { partyDetails } = await this.ledger.service(PartyManagementService).allocateParty({});
    this.party = partyDetails!.party;
  }

  private request(commands: Command[]): { commands: object } {
    return {
      commands: { userId: 'bench', commandId: randomUUID(), actAs: [this.party], commands },
    };
  }

  submit(commands = [createPing(this.party)]): Promise<unknown> {
    return this.ledger.service(CommandService).submitAndWait(this.request(commands), PATIENT);
  }

  async create(count: number): Promise<string[]> {
    const pings = Array.from({ length: count }, () => createPing(this.party));
    const { transaction } = await this.ledger
      .service(CommandService)
      .submitAndWaitForTransaction(this.request(pings), PATIENT);
    return transaction!.events.map(({ event }) => event.value!.contractId);
  }

  /** Creates that many Pings, a thousand in a transaction, without asking for their events. */
  async fill(count: number): Promise<void> {
    const pings = Array.from({ length: BATCH }, () => createPing(this.party));
    for (let left = count; left > 0; left -= BATCH) await this.submit(pings.slice(0, left));
  }

  perSecond(durationMs: number): Promise<number> {
    return completedPerSecond(durationMs, () => this.submit());
  }
}
