// Runs Daml code here, with no effect on any ledger, and loads what the code turns out to need.
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import type { Contract, ContractKey, Failure, Outcome, Run, RunOptions } from '../../daml/engine';
import type { Package, Ref } from '../../daml/lf/ast';
import { compareVersions } from '../../daml/lf/lookup';
import { Recording } from '../../daml/trace/recording';
import { withPackages } from '../../daml/trace/stack-trace';
import type { Task } from '../../core/base/task';
import { vettedPackages } from '../packages';
import { readableParties } from '../../core/client/readable-parties';
import { LedgerReads } from './ledger-reads';
import type { Library } from './library';

export interface RunPlan extends Pick<RunOptions, 'ledgerTime' | 'effectfulRollback'> {
  actAs: readonly string[];
  start(options: RunOptions): Run;
  disclosed?: readonly Contract[];
  /** The ids that new contracts had when this first ran, in the order of their creation. */
  createdIds?: readonly string[];
  /** The version of each package that was used, where that is known. */
  preferred?: ReadonlyMap<string, string | undefined>;
  /** Where to ask for packages; called only when one is missing. */
  participant(): Promise<Participant | undefined>;
  findContract(contractId: string): Promise<Contract | undefined>;
  /** Newest first. */
  findByKey(key: ContractKey, templateId: Ref): Promise<Contract[]>;
}

export interface Replay {
  /** What it is, such as `Transaction 1220ab…`. */
  title: string;
  /** What the user should know about how faithful it is. */
  notes: string[];
  library: Library;
  /** How it ends. */
  outcome: Outcome;
  actAs: readonly string[];
  ledgerTime: bigint;
  /** The contracts that it read. */
  inputs: readonly Contract[];
  /** Asks the ledger for any other, active or not, and loads its package. */
  lookUp(contractId: string): Promise<Contract | undefined>;
  /** Runs it again, keeping every step. The outcome's nodes are the ones that the steps name. */
  record(task?: Task): Promise<{ recording: Recording; outcome: Outcome }>;
}

/** How much of a run that does not end is recorded. */
const ENDLESS_RUN_STEPS = 1_000_000;

class KeyNeeded {
  constructor(
    readonly key: ContractKey,
    readonly templateId: Ref,
  ) {}
}

const standInId = (index: number): string => `00${(index + 1).toString(16).padStart(64, '0')}`;

/** What has been read for a plan. It may be used for several that read the same ledger. */
export class Runner {
  private readonly contracts = new Map<string, Contract | undefined>();
  private readonly byKey = new Map<string, Contract[]>();
  private readonly preferred = new Map<string, string | undefined>();
  private readonly askedFor = new Set<string>();
  private readonly used = new Set<string>();

  constructor(
    readonly library: Library,
    private readonly task: Task,
  ) {}

  /** The versions that were chosen here, for want of knowing which had been used. */
  get chosenPackages(): Package[] {
    return [...this.preferred.values()].flatMap((id) => this.library.packages.get(id ?? '') ?? []);
  }

  get hasReadKeys(): boolean {
    return this.byKey.size > 0;
  }

  private optionsFor(plan: RunPlan): RunOptions {
    const { actAs, ledgerTime, effectfulRollback, disclosed, createdIds } = plan;
    const get = (id: string): Package | undefined => {
      this.used.add(id);
      return this.library.packages.get(id);
    };
    return {
      actAs,
      ledgerTime,
      effectfulRollback,
      disclosed,
      newContractId: createdIds && ((index) => createdIds[index] ?? standInId(index)),
      ledger: {
        packages: { get },
        preferredPackage: (name) =>
          (plan.preferred?.has(name) ? plan.preferred : this.preferred).get(name),
        contract: (contractId) => this.contracts.get(contractId),
        contractsByKey: (key, templateId) => {
          const found = this.byKey.get(key.hash);
          if (!found) throw new KeyNeeded(key, templateId);
          return found;
        },
      },
    };
  }

  /** Runs until the outcome no longer depends on anything that could still be loaded. */
  async run(plan: RunPlan): Promise<Outcome> {
    for (;;) {
      try {
        const outcome = await plan.start(this.optionsFor(plan)).finishAsync(this.task.signal);
        if (outcome.ok || !(await this.supply(plan, outcome.failure))) return outcome;
      } catch (need) {
        if (!(need instanceof KeyNeeded)) throw need;
        this.byKey.set(need.key.hash, await plan.findByKey(need.key, need.templateId));
      }
    }
  }

  private async supply(plan: RunPlan, { missing = {} }: Failure): Promise<boolean> {
    const { contractId, packageName, packageId } = missing;
    const wanted = contractId ?? packageId ?? (packageName && `#${packageName}`);
    if (!wanted || this.askedFor.has(wanted)) return false;
    this.askedFor.add(wanted);
    if (contractId) {
      this.task.progress?.('Loading contracts');
      this.contracts.set(contractId, await plan.findContract(contractId));
      return true;
    }
    if (packageId && (await this.library.loadNearby(packageId))) return true;
    const participant = await plan.participant();
    if (packageName) this.preferred.set(packageName, await this.newest(packageName, participant));
    else if (participant) {
      await this.library.load(participant, wanted, this.task).catch((error: unknown) => {
        if (!isRpcError(error, 'NOT_FOUND', 'INVALID_ARGUMENT')) throw error;
      });
    }
    return true;
  }

  /** The version that the participant would choose; without one, the newest at hand. */
  private async newest(name: string, participant?: Participant): Promise<string | undefined> {
    const vetted = participant ? await vettedPackages(participant, this.task) : [];
    const atHand = [...this.library.packages.values()]
      .filter((pkg) => pkg.name === name)
      .sort((a, b) => compareVersions(b.version, a.version));
    return vetted.find(({ packageName }) => packageName === name)?.packageId ?? atHand[0]?.id;
  }

  /** `sourcesFrom` is asked for the sources of the packages that the run used, and for other contracts. */
  replayOf(
    plan: RunPlan,
    facts: Pick<Replay, 'title' | 'notes' | 'outcome'>,
    sourcesFrom?: Participant,
  ): Replay {
    const { library } = this;
    const record: Replay['record'] = async (task = {}) => {
      await library.loadSources(sourcesFrom, this.used, task);
      const recording = new Recording();
      const options = withPackages(this.optionsFor(plan), library.sourceMap);
      // Watching takes steps of its own, so a run that ends needs no budget to be sure to end.
      const endless =
        !facts.outcome.ok && facts.outcome.failure.code === 'INTERPRETATION_TIME_EXCEEDED';
      const stepBudget = endless ? ENDLESS_RUN_STEPS : Number.MAX_SAFE_INTEGER;
      const run = plan.start({ ...options, observer: recording, stepBudget });
      const outcome = await run.finishAsync(task.signal);
      recording.finish(outcome);
      return { recording, outcome };
    };
    const { actAs, ledgerTime, disclosed = [] } = plan;
    const read = [...this.contracts.values(), ...this.byKey.values()].flatMap((each) => each ?? []);
    const lookUp: Replay['lookUp'] = async (contractId) => {
      if (!sourcesFrom) return undefined;
      const reads = new LedgerReads(sourcesFrom, await readableParties(sourcesFrom), {});
      const contract = await reads.anyContract(contractId);
      const packageId = contract?.templateId.packageId;
      if (packageId && !library.packages.has(packageId))
        await library.load(sourcesFrom, packageId, {});
      return contract;
    };
    return {
      ...facts,
      library,
      actAs,
      ledgerTime,
      inputs: [...read, ...disclosed],
      lookUp,
      record,
    };
  }
}
