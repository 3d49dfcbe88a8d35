// The contracts of one run: those it creates, those it reads, and which of them it has consumed.
import type { PackageResolver, Ref } from '../../lf/ast';
import { qualifiedName } from '../../lf/lookup';
import { toApiValue } from './api-values';
import { spend } from './budget';
import { uncatchable } from './exceptions';
import type { Coroutine } from './code';
import {
  invalidUpgrade,
  notActive,
  notFound,
  notImplemented,
  untranslatable,
  wronglyTyped,
  type Stored,
} from './contract-failures';
import { Failure, interpretationFailure } from './failure';
import { hashKey } from './key-hash';
import type { RunOptions } from './ledger-view';
import { partySet, unionOf } from './parties';
import type { Program, TemplateCode } from './program';
import { fromApiValue } from './read-values';
import { showRef, showValue } from './show';
import type { Contract, ContractFacts, ContractKey } from './transaction';
import { itemsOf, type DamlRecord, type DamlValue, type List, type Party } from './values';

/** A contract as one version of its template sees it. */
export interface Instance {
  readonly template: TemplateCode;
  readonly payload: DamlRecord;
  readonly facts: ContractFacts;
}

interface Entry {
  readonly contract: Contract;
  readonly versions: Instance[];
  /** The index of the node that consumed it. */
  consumedBy?: number;
  /** Its creation was rolled back. */
  undone?: boolean;
}

export function partiesIn(list: DamlValue): readonly string[] {
  const parties = itemsOf<Party>(list as List);
  spend(parties.length * 4);
  return partySet(parties.map(({ id }) => id));
}

export function* keyOf(template: TemplateCode, key: DamlValue): Coroutine<ContractKey> {
  const maintainers = partiesIn(yield [yield [template.key!.maintainers], key]);
  const value = toApiValue(key);
  return { value, maintainers, hash: hashKey(template.packageName, template.ref, key) };
}

/** Checks `ensure`, and works out the parties and the key. */
export function* factsOf(
  template: TemplateCode,
  payload: DamlRecord,
): Coroutine<Omit<ContractFacts, 'contractId'>> {
  const { ref: templateId, packageName } = template;
  if (!(yield [template.ensure, payload])) {
    throw interpretationFailure(
      'TEMPLATE_PRECONDITION_VIOLATED',
      `Update failed due to precondition violation when creating ${showRef(templateId)} with ${showValue(payload, 1000)}`,
    );
  }
  const signatories = partiesIn(yield [template.signatories, payload]);
  const stakeholders = unionOf(signatories, partiesIn(yield [template.observers, payload]));
  const facts = { templateId, packageName, signatories, stakeholders };
  if (!template.key) return facts;
  return { ...facts, key: yield* keyOf(template, yield [template.key.value, payload]) };
}

/** Upgrades or downgrades a payload. */
export function asVersion(
  contract: Stored,
  template: TemplateCode,
  packages: PackageResolver,
): DamlRecord {
  try {
    return fromApiValue(packages, template.type, contract.argument) as DamlRecord;
  } catch (error) {
    if (!(error instanceof Failure) || error.code !== 'COMMAND_PREPROCESSING_FAILED') throw error;
    throw untranslatable(contract, template.ref, error.message);
  }
}

/** What an upgrade must not change, if it has. */
function changeBetween(stored: Contract, now: ContractFacts): string | undefined {
  const differ = (a: readonly string[], b: readonly string[]): boolean =>
    a.length !== b.length || partySet(a).some((party, at) => party !== b[at]);
  if (differ(stored.signatories, now.signatories)) return 'signatories';
  if (differ(stored.stakeholders, now.stakeholders)) return 'observers';
  if (stored.key?.hash !== now.key?.hash) return 'contract key';
  if (stored.key?.maintainers.length && differ(stored.key.maintainers, now.key!.maintainers)) {
    return "key's maintainers";
  }
  return stored.packageName === now.packageName ? undefined : 'package name';
}

export class Contracts {
  readonly inputs: Contract[] = [];
  /** Creates and archivals so far, each with the way to take it back. */
  readonly effects: { readonly what: () => string; readonly undo: () => void }[] = [];
  private readonly entries = new Map<string, Entry>();
  private readonly createdByKey = new Map<string, Entry[]>();

  constructor(
    private readonly program: Program,
    private readonly options: RunOptions,
  ) {}

  private admit(contract: Contract): Entry {
    const entry = { contract, versions: this.options.instances?.get(contract.contractId) ?? [] };
    this.entries.set(contract.contractId, entry);
    this.inputs.push(contract);
    return entry;
  }

  private active(contractId: string): Entry {
    const entry = this.entries.get(contractId);
    if (!entry) {
      const contract =
        this.options.disclosed?.find((disclosed) => disclosed.contractId === contractId) ??
        this.options.ledger.contract(contractId);
      if (!contract) throw notFound(contractId);
      return this.admit(contract);
    }
    if (entry.undone) throw notFound(contractId);
    if (entry.consumedBy === undefined) return entry;
    throw notActive(entry.contract, entry.consumedBy);
  }

  /** An active contract, as this version of its template. */
  *load(contractId: string, template: TemplateCode): Coroutine<Instance> {
    const { contract, versions } = this.active(contractId);
    const known = versions.find((version) => version.template === template);
    if (known) return known;
    if (qualifiedName(contract.templateId) !== qualifiedName(template.ref)) {
      throw wronglyTyped(contractId, template.ref, contract.templateId);
    }
    const payload = asVersion(contract, template, this.program.packages);
    const facts = { contractId, ...(yield* uncatchable(this.program, factsOf(template, payload))) };
    const change = changeBetween(contract, facts);
    if (change) throw invalidUpgrade(contract, facts, change);
    const instance = { template, payload, facts };
    versions.push(instance);
    return instance;
  }

  /** An active contract, as the preferred version of its template. */
  loadByInterface(contractId: string, interfaceId: Ref): Coroutine<Instance> {
    const { contract } = this.active(contractId);
    return this.load(
      contractId,
      implementation(this.program, this.options.ledger, contract, interfaceId),
    );
  }

  add(contract: Contract, instance: Instance): void {
    const { contractId, templateId, key } = contract;
    const entry: Entry = { contract, versions: [instance] };
    this.entries.set(contractId, entry);
    this.options.instances?.set(contractId, entry.versions);
    if (key) {
      const others = this.createdByKey.get(key.hash);
      if (others) others.push(entry);
      else this.createdByKey.set(key.hash, [entry]);
    }
    this.effects.push({
      what: () => `Create of ${showRef(templateId)} ( ${contractId} )`,
      undo: () => (entry.undone = true),
    });
  }

  consume(contractId: string, nodeIndex: number, choice: string): void {
    const entry = this.active(contractId);
    const { templateId } = entry.contract;
    entry.consumedBy = nodeIndex;
    this.effects.push({
      what: () => `Consuming exercise of ${choice} on ${showRef(templateId)} ( ${contractId} )`,
      undo: () => (entry.consumedBy = undefined),
    });
  }

  private *candidates(key: ContractKey, templateId: Ref): Generator<Contract> {
    const created = this.createdByKey.get(key.hash) ?? [];
    for (let at = created.length - 1; at >= 0; at--) yield created[at].contract;
    yield* this.options.disclosed?.filter((contract) => contract.key?.hash === key.hash) ?? [];
    yield* this.options.ledger.contractsByKey(key, templateId);
  }

  /** The ids of active contracts with a key: this run's own, then disclosed ones, then the rest. */
  withKey(key: ContractKey, templateId: Ref, limit: number): string[] {
    const found = new Set<string>();
    for (const contract of this.candidates(key, templateId)) {
      const entry = this.entries.get(contract.contractId) ?? this.admit(contract);
      if (!entry.undone && entry.consumedBy === undefined) found.add(contract.contractId);
      if (found.size === limit) break;
    }
    return [...found];
  }
}

/** The preferred version of a contract's template, which must implement the interface. */
export function implementation(
  program: Program,
  ledger: Pick<RunOptions['ledger'], 'preferredPackage'>,
  { contractId, templateId, packageName }: Contract,
  interfaceId: Ref,
): TemplateCode {
  const packageId = ledger.preferredPackage(packageName);
  if (!packageId) {
    throw interpretationFailure(
      'UNRESOLVED_PACKAGE_NAME',
      `Update failed due to a failed package name resolution: ${packageName}`,
      { resources: [['PACKAGE_NAME', packageName]], missing: { packageName } },
    );
  }
  const ref = { ...templateId, packageId };
  const template = program.findTemplate(ref);
  if (template?.instance(interfaceId)) return template;
  throw notImplemented(contractId, ref, interfaceId);
}
