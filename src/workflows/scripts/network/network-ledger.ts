// A running network, as a script sees it.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { StateService, type CreatedEvent } from '#proto/ledger';
import { PackageManagementService } from '#proto/ledger-admin';
import { toHex } from '../../../core/base/bytes';
import { WorkbenchError } from '../../../core/base/errors';
import type { Task } from '../../../core/base/task';
import type { Participant } from '../../../core/client';
import { knownParties } from '../../../core/client/known-parties';
import { eventsOf } from '../../../core/client/read-transaction';
import { fromApiValue, type DamlRecord } from '../../../daml/engine';
import { recordValue } from '../../../daml/engine/commands';
import type { PackageResolver } from '../../../daml/lf/ast';
import { lookup, qualifiedName, requirePackage } from '../../../daml/lf/lookup';
import { typeOfRef } from '../../../daml/lf/types';
import type {
  ActiveContract,
  ContractView,
  PackageName,
  Query,
  ScriptLedger,
  Submission,
  Users,
  Verdict,
} from '../../../daml/script';
import type { Consent } from '../../consent';
import { contractsAt } from '../../contracts';
import { unvetPackage, vetPackage, vettedPackages } from '../../packages';
import { hostsAny, unlessRefused } from '../../parties';
import { ledgerNow, moveClock } from '../../simulator';
import { allocateOn } from './parties';
import { submitOn } from './submit';
import { usersOn } from './users';

export class NetworkLedger implements ScriptLedger {
  transactionCount = 0;
  private readonly hosts = new Map<string, Participant>();
  private readonly call: Task;

  constructor(
    /** For whatever names no participant. */
    private readonly home: Participant,
    private readonly darPackages: PackageResolver,
    private readonly task: Task & Consent & { takesOver?: boolean },
  ) {
    this.call = { signal: task.signal };
  }

  /** As in the official runner, an unknown name means the default. */
  private named(name: string | undefined): Participant {
    const found = this.home.network.participants.find((each) => each.name === name);
    if (name !== undefined && !found) {
      this.task.progress?.(
        `warning: There is no participant ${name}, so ${this.home.name} stands in.`,
      );
    }
    return found ?? this.home;
  }

  /** That of the first party. A participant refuses a submission for others that it does not host. */
  private async hostOf([party]: readonly string[]): Promise<Participant> {
    const { participants } = this.home.network;
    if (party === undefined || participants.length === 1) return this.home;
    for (const each of new Set([this.home, ...participants])) {
      if (this.hosts.has(party)) break;
      if (await hostsAny(each, [party], this.call).catch(unlessRefused))
        this.hosts.set(party, each);
    }
    return this.hosts.get(party) ?? this.home;
  }

  async submit(submission: Submission): Promise<Verdict> {
    const verdict = await submitOn(await this.hostOf(submission.actAs), submission, this.call);
    if (verdict.ok) this.transactionCount++;
    return verdict;
  }

  /** Of any version of the package, oldest first. */
  private async events(
    { parties, ref, contractId }: Query,
    kind: 'templates' | 'interfaces',
  ): Promise<CreatedEvent[]> {
    const participant = await this.hostOf(parties);
    const id = `#${requirePackage(this.darPackages, ref.packageId).name}:${qualifiedName(ref)}`;
    const format = eventsOf(parties, { [kind]: [id], withBlobs: contractId !== undefined });
    const { offset } = await participant.ledger.service(StateService).getLedgerEnd({}, this.call);
    const events: CreatedEvent[] = [];
    for await (const { event, inFlight } of contractsAt(participant, format, offset, this.call)) {
      if (!inFlight && (contractId ?? event.contractId) === event.contractId) events.push(event);
    }
    return events;
  }

  private asActive(event: CreatedEvent, { ref }: Query): ActiveContract {
    return {
      contractId: event.contractId,
      templateId: event.templateId!,
      blob: toHex(event.createdEventBlob),
      payload: fromApiValue(
        this.darPackages,
        typeOfRef(ref),
        recordValue(event.createArguments!),
      ) as DamlRecord,
    };
  }

  async contracts(query: Query): Promise<ActiveContract[]> {
    return (await this.events(query, 'templates')).map((event) => this.asActive(event, query));
  }

  async contractsByKey(query: Query, hash: string, limit: number): Promise<ActiveContract[]> {
    return (await this.events(query, 'templates'))
      .filter(({ contractKeyHash }) => toHex(contractKeyHash) === hash)
      .reverse()
      .slice(0, limit)
      .map((event) => this.asActive(event, query));
  }

  async views(query: Query): Promise<ContractView[]> {
    const { view: type } = lookup(this.darPackages, 'interfaces', query.ref);
    return (await this.events(query, 'interfaces')).map(
      ({ contractId, interfaceViews: [given] }) => ({
        contractId,
        view:
          given?.viewValue && !given.viewStatus?.code
            ? fromApiValue(this.darPackages, type, recordValue(given.viewValue))
            : undefined,
      }),
    );
  }

  /** At random, so that a script can run twice on one network. */
  newPartySuffix(): string {
    return toHex(randomBytes(4));
  }

  newSecret(): Uint8Array {
    return randomBytes(32);
  }

  async allocateParty(hint: string, names: readonly string[]): Promise<string> {
    const hosts = [
      ...new Set(names.length > 0 ? names.map((name) => this.named(name)) : [this.home]),
    ];
    const party = await allocateOn(hosts, hint, this.call, this.task.takesOver);
    this.hosts.set(party, hosts[0]);
    return party;
  }

  async knownParties(participant?: string): Promise<{ party: string; isLocal: boolean }[]> {
    const known = await knownParties(this.named(participant), this.call);
    return known.map(({ party, hosted }) => ({ party, isLocal: hosted }));
  }

  time(): Promise<bigint> {
    return ledgerNow(this.home.network, this.call);
  }

  async setTime(to: bigint): Promise<void> {
    await moveClock(this.home.network, { to }, this.call);
  }

  sleep(micros: bigint): Promise<void> {
    return sleep(Math.max(0, Number(micros) / 1000), undefined, this.call);
  }

  users(participant?: string): Users {
    return usersOn(this.named(participant), this.task);
  }

  private async uploaded(participant: Participant): Promise<(PackageName & { id: string })[]> {
    const service = participant.ledger.service(PackageManagementService);
    const { packageDetails } = await service.listKnownPackages({}, this.call);
    return packageDetails.map(({ packageId: id, name, version }) => ({ id, name, version }));
  }

  async packages(which: 'all' | 'vetted'): Promise<PackageName[]> {
    if (which === 'all') return this.uploaded(this.home);
    const vetted = await vettedPackages(this.home, this.call);
    return vetted.map(({ packageName: name, packageVersion: version }) => ({ name, version }));
  }

  async setVetted(packages: PackageName[], vetted: boolean, name?: string): Promise<void> {
    const participant = this.named(name);
    const uploaded = await this.uploaded(participant);
    const options = { ...this.task, progress: undefined };
    for (const wanted of packages) {
      const found = uploaded.find(
        (each) => each.name === wanted.name && each.version === wanted.version,
      );
      if (!found)
        throw new WorkbenchError(
          `${participant.name} has no package ${wanted.name} ${wanted.version}.`,
        );
      await (vetted
        ? vetPackage([participant], found.id, options)
        : unvetPackage([participant], found, options));
    }
  }
}
