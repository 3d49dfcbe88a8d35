// Runs commands against one participant's contracts, choosing package versions as it goes.
import type { Command, Commands } from '#proto/ledger';
import * as engine from '../../daml/engine';
import { damlStackOf } from '../../daml/trace/stack-trace';
import { logicalId } from '../../core/canton/ids';
import { microsOf } from '../../core/base/time';
import { invalidArgument, LedgerError, missingField, wrongState } from '../base/errors';
import type { Call } from '../api/service';
import { later } from '../node/ledger';
import type { Participant } from '../node/participant';
import { engineForm } from '../state/contracts';
import { isLive, type SynchronizerState } from '../state/model';
import { overlap } from '../state/projection';
import type { Contract } from '../state/updates';
import { hostsLacking, versionsOf } from '../topology/vetting';
import * as validate from '../base/validate';
import { readDisclosure, type Disclosure } from './disclosure';
import { newLocalContractId } from '../../core/canton/new-ids';
import {
  candidatesFor,
  notPrescribed,
  packageUsers,
  route,
  type Route,
  type RoutingRequest,
} from './routing';
import { RunInputs } from '../node/run-inputs';
import { finishRun } from './runs';
import { TraceLog } from './trace-log';
import { failureError } from '../base/daml-failure';

const MAX_PASSES = 3;

export type CommandRequest = Pick<
  Commands,
  | 'commands'
  | 'actAs'
  | 'readAs'
  | 'disclosedContracts'
  | 'synchronizerId'
  | 'packageIdSelectionPreference'
> &
  Partial<Pick<Commands, 'minLedgerTimeAbs' | 'minLedgerTimeRel'>>;

export interface Interpreted extends Route {
  transaction: engine.Transaction;
  ledgerTime: bigint;
  /** By id, in the order of first use. */
  inputs: Map<string, Contract>;
}

export function ledgerTimeFor(
  now: bigint,
  {
    minLedgerTimeAbs: at,
    minLedgerTimeRel: after,
  }: Pick<CommandRequest, 'minLedgerTimeAbs' | 'minLedgerTimeRel'>,
): bigint {
  if (at && after) {
    throw invalidArgument(
      'min_ledger_time_abs cannot be specified at the same time as min_ledger_time_rel',
    );
  }
  return later(now, at ? microsOf(at) : now + (after ? microsOf(after) : 0n));
}

class Interpretation implements engine.LedgerView {
  readonly packages;
  private readonly routing: RoutingRequest;
  private readonly readers: string[];
  private readonly disclosure: Disclosure;
  private readonly pinned = new Map<string, string>();
  private readonly candidates: SynchronizerState[];
  private readonly used = new Map<string, Contract>();
  /** By package name: who, beside the submitters, was seen to need it. */
  private readonly audiences = new Map<string, Set<string>>();
  private chosen = new Map<string, string | undefined>();
  private runInputs?: RunInputs;

  constructor(
    private readonly node: Participant,
    private readonly request: CommandRequest,
    external: boolean,
    private readonly onRun?: (inputs: RunInputs) => void,
  ) {
    const actAs = validate.parties(request.actAs);
    this.readers = [...actAs, ...validate.parties(request.readAs)];
    if (actAs.length === 0) throw missingField('party or act_as');
    if (request.commands.length === 0) throw missingField('commands');
    const prescribed =
      request.synchronizerId && logicalId(validate.synchronizerId(request.synchronizerId));
    const ledgerTime = ledgerTimeFor(node.ledger.now(), request);
    this.packages = node.packages;
    this.routing = { actAs, prescribed, external, ledgerTime };
    this.disclosure = readDisclosure(node, request.disclosedContracts, prescribed);
    for (const id of request.packageIdSelectionPreference) this.pin(id);
    this.candidates = candidatesFor(node, this.routing);
  }

  async run(call: Call): Promise<Interpreted> {
    for (let pass = 1; ; pass++) {
      const transaction = await this.once(call);
      const inputs = new Map(
        transaction.inputs.map(({ contractId: id }) => [
          id,
          this.disclosure.contracts.get(id) ?? this.used.get(id)!,
        ]),
      );
      const { ledgerTime } = this.routing;
      const newest = [...inputs.values()].reduce(
        (time, each) => later(time, each.createdAt),
        ledgerTime,
      );
      // No contract may be used before the time of its creation.
      if (newest > ledgerTime) {
        this.routing.ledgerTime = newest;
        continue;
      }
      const routed = route(
        this.node,
        this.routing,
        this.candidates,
        transaction,
        this.disclosure.locations,
      );
      if (!('unvetted' in routed)) return { ...routed, transaction, ledgerTime, inputs };
      if (pass >= MAX_PASSES || !this.learnsFrom(transaction))
        throw this.unselectable(routed.unvetted, this.chosen.size > 0);
    }
  }

  preferredPackage(name: string): string | undefined {
    if (!this.chosen.has(name)) this.chosen.set(name, this.choose(name));
    return this.chosen.get(name);
  }

  contract(id: string): engine.Contract | undefined {
    const known = this.node.state.contracts.get(id);
    return known && isLive(known) ? this.read(known.contract) : undefined;
  }

  *contractsByKey({ hash }: engine.ContractKey): Iterable<engine.Contract> {
    for (const holder of [...(this.node.state.keys.get(hash) ?? [])].reverse()) {
      const contract = this.read(holder, hash);
      if (contract) yield contract;
    }
  }

  private read(contract: Contract, keyHash?: string): engine.Contract | undefined {
    if (!overlap(contract.stakeholders, this.readers)) return undefined;
    this.used.set(contract.id, contract);
    this.runInputs?.found(contract, keyHash);
    return engineForm(contract);
  }

  private async once(call: Call): Promise<engine.Transaction> {
    const { node, request } = this;
    for (const command of request.commands) this.checkSelectable(command);
    const disclosed = [...this.disclosure.contracts.values()];
    this.runInputs = new RunInputs(this.routing.ledgerTime, this.chosen, disclosed);
    this.onRun?.(this.runInputs);
    const options: engine.RunOptions = {
      ledger: this,
      actAs: this.routing.actAs,
      ledgerTime: this.routing.ledgerTime,
      disclosed: disclosed.map(engineForm),
      newContractId: newLocalContractId,
    };
    const trace = new TraceLog(node.name, call.traceId);
    const outcome = await finishRun(
      () => engine.startCommands(request.commands, { ...options, trace: trace.forRun() }),
      call,
    );
    if (outcome.ok) return outcome.transaction;
    const { failure } = outcome;
    const stack = await damlStackOf(failure, request.commands, options, node.sourceMap, (start) =>
      finishRun(start, call),
    );
    throw failureError(failure, { node: node.name, traceId: call.traceId }, stack);
  }

  private pin(id: string): void {
    const name = this.node.state.packages.has(id) && this.node.ledger.state.packages.get(id)!.name;
    if (!name) {
      throw invalidArgument(`user-specified pkg id (${id}) could not be found`);
    }
    if ((this.pinned.get(name) ?? id) !== id) {
      throw invalidArgument(
        `duplicate preference for package-name ${name}: ${this.pinned.get(name)} vs ${id}`,
      );
    }
    this.pinned.set(name, id);
  }

  /** The highest version that the hosts of everyone concerned have vetted. */
  private choose(name: string): string | undefined {
    const { actAs, ledgerTime } = this.routing;
    const parties = [...actAs, ...(this.audiences.get(name) ?? [])];
    const pinned = this.pinned.get(name);
    const ids = pinned ? [pinned] : versionsOf(this.node, name).map(({ id }) => id);
    return ids.find((id) =>
      this.candidates.some((each) => hostsLacking(each, parties, id, ledgerTime).length === 0),
    );
  }

  /** Whether knowing who sees each package changes the choice of versions. */
  private learnsFrom(transaction: engine.Transaction): boolean {
    for (const [id, parties] of packageUsers(transaction)) {
      const { name } = this.node.ledger.state.packages.get(id)!;
      this.audiences.set(name, new Set([...(this.audiences.get(name) ?? []), ...parties]));
    }
    const before = this.chosen;
    this.chosen = new Map();
    return [...before].some(([name, id]) => (this.preferredPackage(name) ?? id) !== id);
  }

  private checkSelectable({ command }: Command): void {
    const packageId = command.value?.templateId?.packageId;
    const name = packageId?.startsWith('#') && packageId.slice(1);
    if (!name || this.preferredPackage(name)) return;
    throw this.unselectable(
      `Failed to select package-id for package-name '${name}' appearing in a command root node due to: ` +
        `No package with package-name '${name}' is consistently vetted by all hosting participants of party ${this.routing.actAs.join(', ')}.`,
    );
  }

  private unselectable(reason: string, byName = true): LedgerError {
    const { prescribed } = this.routing;
    if (prescribed) return notPrescribed(prescribed, reason);
    return wrongState(
      byName ? 'PACKAGE_SELECTION_FAILED' : 'NO_SYNCHRONIZER_FOR_SUBMISSION',
      `No synchronizers satisfy the topology requirements: ${reason}`,
    );
  }
}

export const interpret = (
  node: Participant,
  request: CommandRequest,
  call: Call,
  external = false,
  onRun?: (inputs: RunInputs) => void,
): Promise<Interpreted> => new Interpretation(node, request, external, onRun).run(call);
