// What actions do to the ledger: the specification's "Update interpretation".
import { createHash } from 'node:crypto';
import type { Ref } from '../../lf/ast';
import { uncatchable } from './exceptions';
import { Thrown, type Closure, type Coroutine } from './code';
import {
  keyNotFound,
  unmaintainedCreate,
  unmaintainedSearch,
  type KeySearch,
} from './contract-failures';
import { Contracts, factsOf, keyOf, partiesIn, type Instance } from './contracts';
import { crash, interpretationFailure } from './failure';
import { storedValue } from './large-values';
import type { RunOptions } from './ledger-view';
import type { ChoiceCode, TemplateCode, Program } from './program';
import type { ExerciseNode } from './transaction';
import { Tree } from './tree';
import { PAIR } from './types';
import {
  ContractId,
  DamlRecord,
  listOf,
  Optional,
  optionalOf,
  Timestamp,
  type DamlValue,
} from './values';

const MAX_KEY_RESULTS = 1_000_000;

const withId = ({ facts, payload }: Instance): DamlRecord =>
  new DamlRecord(PAIR, [new ContractId(facts.contractId), payload]);

const placeholderId = (index: number): string =>
  `00${createHash('sha256').update(`contract ${index}`).digest('hex')}`;

type Route = { readonly interfaceId?: Ref; readonly byKey: boolean };
const BY_ID: Route = { byKey: false };
const BY_KEY: Route = { byKey: true };

function* partiesOfChoice(
  { controllers, observers }: ChoiceCode,
  payload: DamlRecord,
  argument: DamlValue,
): Coroutine<Pick<ExerciseNode, 'actingParties' | 'choiceObservers'>> {
  const actingParties = partiesIn(yield [controllers, payload, argument]);
  const choiceObservers = observers ? partiesIn(yield [observers, payload, argument]) : [];
  return { actingParties, choiceObservers };
}

export class LedgerActions {
  readonly tree: Tree;
  readonly contracts: Contracts;
  readonly timeBounds: { min?: bigint; max?: bigint } = {};
  private createCount = 0;

  constructor(
    readonly program: Program,
    readonly options: RunOptions,
  ) {
    this.tree = new Tree(options.actAs, options.observer);
    this.contracts = new Contracts(program, options);
  }

  getTime(): Timestamp {
    this.timeBounds.min = this.timeBounds.max = this.options.ledgerTime;
    return new Timestamp(this.options.ledgerTime);
  }

  isBefore({ micros }: Timestamp): boolean {
    const bounds = this.timeBounds;
    const before = this.options.ledgerTime < micros;
    if (before && (bounds.max === undefined || bounds.max >= micros)) bounds.max = micros - 1n;
    if (!before && (bounds.min === undefined || bounds.min < micros)) bounds.min = micros;
    return before;
  }

  *create(payload: DamlRecord): Coroutine<ContractId> {
    const template = this.program.templateOf(payload);
    const facts = yield* factsOf(template, payload);
    const draft = { ...facts, argument: yield* storedValue(payload) };
    if (facts.key?.maintainers.length === 0) throw unmaintainedCreate(draft, payload);
    const contractId = (this.options.newContractId ?? placeholderId)(this.createCount++, draft);
    const node = { kind: 'create' as const, contractId, ...draft };
    this.tree.add(node);
    this.contracts.add(node, { template, payload, facts: { contractId, ...facts } });
    return new ContractId(contractId);
  }

  *fetch(templateId: Ref, contractId: string): Coroutine {
    const template = this.program.template(templateId);
    return this.addFetch(yield* this.contracts.load(contractId, template), BY_ID);
  }

  *fetchInterface(interfaceId: Ref, contractId: string): Coroutine {
    const instance = yield* this.contracts.loadByInterface(contractId, interfaceId);
    return this.addFetch(instance, { interfaceId, byKey: false });
  }

  *fetchByKey(templateId: Ref, key: DamlValue): Coroutine {
    const instance = yield* this.requireByKey(templateId, key);
    this.addFetch(instance, BY_KEY);
    return withId(instance);
  }

  private addFetch({ facts, payload }: Instance, route: Route): DamlValue {
    const actingParties = facts.stakeholders.filter((party) =>
      this.tree.authorizers.includes(party),
    );
    this.tree.add({ kind: 'fetch', ...facts, ...route, actingParties });
    return payload;
  }

  *exercise(templateId: Ref, contractId: string, choice: string, argument: DamlValue): Coroutine {
    const code = this.program.choice('templates', templateId, choice);
    const instance = yield* this.contracts.load(contractId, this.program.template(templateId));
    return yield* this.runChoice(instance, code, argument, BY_ID);
  }

  *exerciseInterface(
    interfaceId: Ref,
    contractId: string,
    choice: string,
    argument: DamlValue,
  ): Coroutine {
    const code = this.program.choice('interfaces', interfaceId, choice);
    const instance = yield* this.contracts.loadByInterface(contractId, interfaceId);
    return yield* this.runChoice(instance, code, argument, { interfaceId, byKey: false });
  }

  *exerciseByKey(templateId: Ref, key: DamlValue, choice: string, argument: DamlValue): Coroutine {
    const code = this.program.choice('templates', templateId, choice);
    return yield* this.runChoice(yield* this.requireByKey(templateId, key), code, argument, BY_KEY);
  }

  private *runChoice(
    { facts, payload }: Instance,
    code: ChoiceCode,
    argument: DamlValue,
    route: Route,
  ): Coroutine {
    const { name: choice, consuming } = code.definition;
    const parties = yield* uncatchable(this.program, partiesOfChoice(code, payload, argument));
    const node: ExerciseNode = {
      kind: 'exercise',
      ...facts,
      ...route,
      ...parties,
      choice,
      consuming,
      argument: yield* storedValue(argument),
      children: [],
    };
    const index = this.tree.add(node);
    if (consuming) this.contracts.consume(facts.contractId, index, choice);
    const result = yield [code.body, payload, argument, new ContractId(facts.contractId)];
    node.result = yield* storedValue(result);
    this.tree.endExercise();
    return result;
  }

  private *searchFor(template: TemplateCode, value: DamlValue): Coroutine<KeySearch> {
    const key = yield* uncatchable(this.program, keyOf(template, value));
    const search = { templateId: template.ref, packageName: template.packageName, key };
    if (key.maintainers.length === 0) throw unmaintainedSearch(search, value);
    return search;
  }

  private *requireByKey(templateId: Ref, value: DamlValue): Coroutine<Instance> {
    const template = this.program.template(templateId);
    const search = yield* this.searchFor(template, value);
    const [contractId] = this.contracts.withKey(search.key, template.ref, 1);
    if (!contractId) throw keyNotFound(search, value);
    return yield* this.contracts.load(contractId, template);
  }

  private *query(templateId: Ref, value: DamlValue, limit: number): Coroutine<Instance[]> {
    const template = this.program.template(templateId);
    const query = { kind: 'queryByKey' as const, ...(yield* this.searchFor(template, value)) };
    this.tree.authorize({ ...query, result: [], exhaustive: true });
    const result = this.contracts.withKey(query.key, template.ref, limit);
    const instances: Instance[] = [];
    for (const contractId of result)
      instances.push(yield* this.contracts.load(contractId, template));
    this.tree.add({ ...query, result, exhaustive: result.length < limit });
    return instances;
  }

  *lookupByKey(templateId: Ref, key: DamlValue): Coroutine {
    const [instance] = yield* this.query(templateId, key, 1);
    return optionalOf(instance && new ContractId(instance.facts.contractId));
  }

  *queryNByKey(templateId: Ref, key: DamlValue, count: bigint): Coroutine {
    if (count < 1n) throw crash(`a query by key must ask for at least one contract, not ${count}`);
    const instances = yield* this.query(templateId, key, Math.min(Number(count), MAX_KEY_RESULTS));
    return new Optional(listOf(instances.map(withId)));
  }

  /** Replays the children of a rollback whose `try` is out of sight. Each may end in an exception. */
  *rolledBack(tasks: readonly Coroutine<unknown>[]): Coroutine<void> {
    const checkpoint = this.tree.beginTry();
    const effectCount = this.contracts.effects.length;
    for (const task of tasks) {
      try {
        yield* task;
      } catch (thrown) {
        if (!(thrown instanceof Thrown)) throw thrown;
        this.tree.returnTo(checkpoint);
      }
    }
    for (const { undo } of this.contracts.effects.splice(effectCount)) undo();
    this.tree.rollBack(checkpoint);
  }

  /** `handler` gives an optional action. The rollback stands even if it declines the exception. */
  *tryCatch(attempt: Closure, handler: Closure): Coroutine {
    const checkpoint = this.tree.beginTry();
    const effectCount = this.contracts.effects.length;
    try {
      return yield [attempt];
    } catch (thrown) {
      if (!(thrown instanceof Thrown)) throw thrown;
      const effects = this.contracts.effects.splice(effectCount);
      if (effects.length > 0 && !this.options.effectfulRollback) {
        const failure = interpretationFailure(
          'DAML_EFFECTFUL_ROLLBACK_ERROR',
          `Tried to rollback side-effectful node(s): ${effects.map(({ what }) => what()).join(', ')}`,
        );
        failure.frames = thrown.frames ?? [];
        throw failure;
      }
      for (const { undo } of effects) undo();
      const undone = this.tree.rollBack(checkpoint);
      this.options.observer?.caught?.(thrown.exception, undone);
      const { value: recovery } = (yield [handler, thrown.exception]) as Optional;
      if (recovery === undefined) throw thrown;
      return yield [recovery];
    }
  }
}
