// The ledger of `dpm test` and Daml Studio: one participant, in memory, with time that stands still.
import { informeesOf, startCommands, visitNodes } from '../../engine';
import type { Failure, Observer, Outcome, Program, TransactionNode, Visit } from '../../engine';
import { DEFAULT_STEP_BUDGET } from '../../engine/runtime/budget';
import { isPartyId } from '../../engine/runtime/parties';
import type { TemplateCode } from '../../engine/runtime/program';
import type { Package, Ref } from '../../lf/ast';
import { qualifiedName, sameRef } from '../../lf/lookup';
import { CommandFailure, rejectionOf, ScriptStopped } from '../base/failures';
import type {
  ActiveContract,
  ContractView,
  PackageName,
  Query,
  ScriptLedger,
  Submission,
  SubmitRejection,
  Users,
  Verdict,
} from '../base/ledger';
import type { Pace } from '../base/pace';
import { ContractStore, isUsable, type Stored } from './contract-store';
import type { LedgerStep } from './history';
import { Ids } from './ids';
import { IdePackages } from './packages';
import { notActive, notAllocated, notUsable, notVetted, wrongDisclosure } from './rejections';
import { IdeUsers } from './users';

/** The official engine has no limit; this one keeps a loop from using up the memory. */
const STEP_BUDGET = 4 * DEFAULT_STEP_BUDGET;

/** Between these two, the engine's hooks tell of the submission and not of the script. */
export interface SubmissionObserver extends Observer {
  submitting?(submission: Submission): void;
  /** `outcome` is the engine's, if it ran. The routines that a failure left open end after this. */
  submitted?(step: LedgerStep, outcome: Outcome | undefined): void;
}

export interface IdeLedgerOptions {
  readonly program: Program;
  readonly packages: readonly Package[];
  readonly pace: Pace;
  /** Under 34, a `try` may roll back creates and archivals. */
  readonly protocolVersion: 34 | 35;
  readonly trace?: (text: string) => void;
  /** `sleep` does not wait. The ledger's time stands still either way. */
  readonly skipsSleep?: boolean;
}

export class IdeLedger implements ScriptLedger {
  /** Commits, rejections and changes of time, in order. */
  readonly steps: LedgerStep[] = [];
  private now = 0n;
  private readonly parties = new Set<string>();
  private readonly ids = new Ids();
  private readonly userStore = new IdeUsers();
  private readonly store: ContractStore;
  private readonly loaded: IdePackages;
  private readonly preferredVersions = new Map<Ref, TemplateCode | undefined>();
  private lastSubmission: Promise<unknown> | undefined;

  constructor(private readonly options: IdeLedgerOptions) {
    this.store = new ContractStore(options.program);
    this.loaded = new IdePackages(options.packages);
  }

  get transactionCount(): number {
    return this.steps.filter(({ kind }) => kind === 'commit').length;
  }

  get activeContractCount(): number {
    return this.store.active.size;
  }

  /** Those that are sent together run one after the other. */
  submit(submission: Submission): Promise<Verdict> {
    const run = (): Promise<Verdict> => this.decide(submission);
    return (this.lastSubmission = this.lastSubmission?.then(run, run) ?? run());
  }

  private async decide(submission: Submission): Promise<Verdict> {
    const { program, pace } = this.options;
    const observer: SubmissionObserver | undefined = program.observer;
    const { actAs, readAs, expects, location } = submission;
    const refusal = this.refusalOf(submission);
    const run = refusal ? undefined : this.start(submission);
    observer?.submitting?.(submission);
    const outcome = run && (await pace.run(run));
    const roots = outcome?.ok ? outcome.transaction.roots : (outcome?.roots ?? []);
    const visits = visitNodes(roots);
    const rejection =
      refusal ??
      this.unvettedIn(visits) ??
      (outcome!.ok
        ? this.refusalToCommit(submission, visits)
        : this.explain(outcome!.failure, submission, roots));
    const submitted = { time: this.now, actAs, readAs, expects, location, roots };
    const step: LedgerStep = rejection
      ? { kind: 'rejection', rejection, ...submitted }
      : { kind: 'commit', ...submitted };
    if (!rejection) this.store.commit(visits, this.now);
    this.steps.push(step);
    observer?.submitted?.(step, outcome);
    run?.abandon();
    // The model did not reject it, so `submitMustFail` must not pass.
    if (
      outcome &&
      !outcome.ok &&
      (outcome.failure.cause || outcome.failure.code === 'INTERPRETATION_TIME_EXCEEDED')
    ) {
      throw new ScriptStopped('ENGINE_LIMIT', outcome.failure.message);
    }
    return rejection ? { ok: false, rejection } : { ok: true, roots };
  }

  private start({
    commands,
    actAs,
    readAs,
    disclosures,
    packagePreference,
  }: Submission): ReturnType<typeof startCommands> {
    const { program, protocolVersion, trace } = this.options;
    const { store, now } = this;
    const readers = [...actAs, ...readAs];
    return startCommands(commands, {
      ledger: {
        packages: program.packages,
        preferredPackage: this.loaded.resolver(packagePreference),
        contract(contractId) {
          const stored = store.get(contractId);
          return stored && isUsable(stored, readers, now) ? stored.contract : undefined;
        },
        contractsByKey: ({ hash }) =>
          store
            .withKey(hash)
            .flatMap((each) => (isUsable(each, readers, now) ? each.contract : [])),
      },
      actAs,
      ledgerTime: now,
      disclosed: disclosures.map(({ blob }) => store.get(blob)!.contract),
      newContractId: this.ids.contractId,
      effectfulRollback: protocolVersion < 35,
      stepBudget: STEP_BUDGET,
      program,
      observer: program.observer,
      instances: store.instances,
      isWellFormed: true,
      trace,
    });
  }

  private unallocated(parties: readonly string[]): SubmitRejection | undefined {
    const missing = parties.filter((party) => !this.parties.has(party));
    return missing.length > 0 ? notAllocated([...new Set(missing)]) : undefined;
  }

  private refusalOf({ actAs, readAs, disclosures }: Submission): SubmitRejection | undefined {
    const wrong = disclosures.find(({ blob }) => !this.store.get(blob));
    return this.unallocated([...actAs, ...readAs]) ?? (wrong && wrongDisclosure(wrong.contractId));
  }

  private unvettedIn(visits: readonly Visit[]): SubmitRejection | undefined {
    const { unvetted } = this.loaded;
    if (unvetted.size === 0) return undefined;
    const used = visits.flatMap(({ node }): (Ref | undefined)[] =>
      node.kind === 'rollback'
        ? []
        : [node.templateId, 'interfaceId' in node ? node.interfaceId : undefined],
    );
    const found = used.find((ref) => ref && unvetted.has(ref.packageId));
    return found && notVetted(this.options.program.packages.get(found.packageId)!);
  }

  private refusalToCommit(
    { disclosures }: Submission,
    visits: readonly Visit[],
  ): SubmitRejection | undefined {
    // An inactive disclosure fails the submission even when nothing used it.
    const inactive = disclosures.find(({ contractId }) => !this.store.get(contractId)?.isActive);
    const informees: string[] = [];
    for (const { node } of visits) informees.push(...informeesOf(node));
    return this.unallocated(informees) ?? (inactive && notActive(inactive));
  }

  private explain(
    failure: Failure,
    submission: Submission,
    roots: readonly TransactionNode[],
  ): SubmitRejection {
    const missing = this.store.get(failure.missing?.contractId ?? '');
    if (missing) return notUsable(missing, submission, this.now, this.steps);
    if (failure.code !== 'CONTRACT_NOT_ACTIVE') return rejectionOf(failure);
    const [, contractId] = failure.resources.find(([type]) => type === 'CONTRACT_ID')!;
    const { templateId } = visitNodes(roots)
      .flatMap(({ node }) => (node.kind === 'exercise' ? node : []))
      .find((node) => node.contractId === contractId)!;
    return { ...rejectionOf(failure), unusable: { contractId, templateId, reason: 'NotActive' } };
  }

  private usable({ parties, contractId }: Query, fits: (templateId: Ref) => boolean): Stored[] {
    const found: Stored[] = [];
    for (const stored of contractId === undefined
      ? this.store.active
      : [this.store.get(contractId)]) {
      if (stored && fits(stored.contract.templateId) && isUsable(stored, parties, this.now))
        found.push(stored);
    }
    return found;
  }

  /** A blob is only the contract's id: it never leaves this ledger. */
  private asActive({ contract }: Stored, templateId: Ref): ActiveContract {
    const { contractId } = contract;
    const payload = this.store.payloadOf(contract, this.options.program.template(templateId));
    return { contractId, templateId, payload, blob: contractId };
  }

  /** A search finds only the version that it names; an id finds any. */
  contracts(query: Query): ActiveContract[] {
    const { ref, contractId } = query;
    const fits = (templateId: Ref): boolean =>
      contractId === undefined
        ? sameRef(templateId, ref)
        : qualifiedName(templateId) === qualifiedName(ref);
    return this.usable(query, fits).map((stored) => this.asActive(stored, ref));
  }

  /** The limit counts those that the parties cannot see too, as in the official runner. */
  contractsByKey({ parties, ref }: Query, hash: string, limit: number): ActiveContract[] {
    return this.store
      .withKey(hash)
      .slice(0, limit)
      .filter((stored) => isUsable(stored, parties, this.now))
      .map((stored) => this.asActive(stored, ref));
  }

  views(query: Query): ContractView[] {
    const implementation = (templateId: Ref): TemplateCode | undefined => {
      const template = this.preferredVersionOf(templateId);
      return template?.instance(query.ref) && template;
    };
    return this.usable(query, (templateId) => !!implementation(templateId)).map((stored) => ({
      contractId: stored.contract.contractId,
      view: this.store.viewOf(stored, implementation(stored.contract.templateId)!, query.ref),
    }));
  }

  private preferredVersionOf(templateId: Ref): TemplateCode | undefined {
    if (!this.preferredVersions.has(templateId)) {
      const { program } = this.options;
      const packageId = this.loaded.resolver()(program.template(templateId).packageName)!;
      this.preferredVersions.set(templateId, program.findTemplate({ ...templateId, packageId }));
    }
    return this.preferredVersions.get(templateId);
  }

  newPartySuffix(): string {
    return this.ids.partySuffix();
  }

  newSecret(): Uint8Array {
    return this.ids.secret();
  }

  allocateParty(hint: string): string {
    if (this.parties.has(hint)) {
      throw new CommandFailure(
        'PartyAlreadyExists',
        `The party ${hint} has been allocated already.`,
      );
    }
    if (!isPartyId(hint)) {
      const rule = 'Use up to 255 letters, digits, spaces, and the signs : - _';
      throw new CommandFailure(
        'InvalidPartyName',
        `${JSON.stringify(hint)} cannot name a party. ${rule}`,
      );
    }
    this.parties.add(hint);
    return hint;
  }

  knownParties(): { party: string; isLocal: boolean }[] {
    return [...this.parties].map((party) => ({ party, isLocal: true }));
  }

  time(): bigint {
    return this.now;
  }

  setTime(time: bigint): void {
    this.now = time;
    this.steps.push({ kind: 'time', time });
  }

  async sleep(micros: bigint): Promise<void> {
    if (!this.options.skipsSleep) await this.options.pace.sleep(Number(micros) / 1000);
  }

  users(): Users {
    return this.userStore;
  }

  packages(which: 'all' | 'vetted'): PackageName[] {
    return this.loaded.list(which);
  }

  setVetted(packages: PackageName[], vetted: boolean): void {
    this.loaded.setVetted(packages, vetted);
  }
}
