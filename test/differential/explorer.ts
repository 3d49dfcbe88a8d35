// Chooses the commands to compare. It tries many on a scratch engine, which is quick, and keeps
// one that gets far, so that deep code is reached and not only the first check of each choice.
import type { Dar } from '../../src/daml/dar/read-dar';
import type { Choice, Ref, Template } from '../../src/daml/lf/ast';
import { definitionsOf, lookup, qualifiedName, sameRef } from '../../src/daml/lf/lookup';
import { typeOfRef } from '../../src/daml/lf/types';
import { EngineBackend } from '../support/daml/engine-backend';
import { PARTIES, Stage, type Step } from '../support/daml/stage';
import { Random, Uninhabited, ValueMaker } from './random-values';

/** A template to create, or one of the choices that its contracts have. */
interface Target {
  ref: Ref;
  template: Template;
  choice?: { owner: Ref; definition: Choice };
  tried: number;
  accepted: number;
}

const CANDIDATES = 40;
/** Canton would take a minute to give up on a command that does not end. */
const stepBudget = 1_000_000;

function targetsOf(packages: EngineBackend['packages']): Target[] {
  const templates = [...packages.values()].flatMap((pkg) => definitionsOf(pkg, 'templates'));
  return templates.flatMap(({ ref, definition: template }) => {
    const owners = [
      { owner: ref, choices: template.choices },
      ...template.implements.map(({ interface: owner }) => ({
        owner,
        choices: lookup(packages, 'interfaces', owner).choices,
      })),
    ];
    const choices = owners.flatMap(({ owner, choices }) =>
      [...choices.values()]
        .filter(({ name }) => name !== 'Archive')
        .map((definition) => ({ owner, definition })),
    );
    return [undefined, ...choices].map((choice) => ({
      ref,
      template,
      choice,
      tried: 0,
      accepted: 0,
    }));
  });
}

export class Explorer {
  readonly targets: Target[];
  private readonly random: Random;
  private readonly values: ValueMaker;

  private constructor(
    readonly scratch: Stage<EngineBackend>,
    /** So that other versions on the same ledger play no part. */
    private readonly prefer: string[],
    seed: number,
  ) {
    const { packages, time: now } = scratch.backend;
    this.targets = targetsOf(packages);
    this.random = new Random(seed);
    this.values = new ValueMaker(this.random, {
      packages,
      now,
      contractsOf: (ref) => this.contractsOf(ref),
    });
  }

  static async open(dars: Dar[], now: bigint, seed: number) {
    const backend = new EngineBackend();
    await backend.setTime(now);
    const stage = await Stage.open(backend, ...dars);
    const own = [...backend.packages.values()].filter(
      ({ name }) => !/^(daml|ghc)-(prim|stdlib)/.test(name),
    );
    const byName = new Map(own.map(({ name, id }) => [name, id]));
    return new Explorer(stage, [...byName.values()], seed);
  }

  private contractsOf(wanted?: Ref) {
    const { active, packages } = this.scratch.backend;
    const fits = (ref: Ref) =>
      !wanted ||
      qualifiedName(ref) === qualifiedName(wanted) ||
      lookup(packages, 'templates', ref).implements.some((each) => sameRef(each.interface, wanted));
    return [...active.values()]
      .filter(({ templateId }) => fits(templateId))
      .map(({ contractId }) => this.scratch.aliasOf(contractId));
  }

  private commandFor({ ref, template, choice }: Target) {
    const { random, values } = this;
    const createArguments = () => values.make(typeOfRef(ref)).record;
    if (!choice) return { create: { templateId: ref, createArguments: createArguments() } };
    const { owner: templateId, definition } = choice;
    const exercise = {
      templateId,
      choice: definition.name,
      choiceArgument: values.make(definition.arg.type),
    };
    const contractId = random.pick(this.contractsOf(ref));
    if (templateId !== ref) {
      if (!contractId) throw new Uninhabited();
    } else if (template.key && random.chance(30)) {
      return {
        exerciseByKey: { ...exercise, contractKey: values.make(template.key.type, 'key', 1) },
      };
    } else if (!contractId || random.chance(20)) {
      return { createAndExercise: { ...exercise, createArguments: createArguments() } };
    }
    return { exercise: { ...exercise, contractId } };
  }

  private candidate(target: Target) {
    const remember = this.values.begin();
    try {
      const step: Step = { actAs: PARTIES, command: this.commandFor(target), prefer: this.prefer };
      const outcome = this.scratch.backend.dryRun(this.scratch.submission(step), { stepBudget });
      if (!outcome.ok && outcome.failure.code === 'INTERPRETATION_TIME_EXCEEDED') return undefined;
      return { step, ok: outcome.ok, steps: outcome.steps, remember };
    } catch (error) {
      if (error instanceof Uninhabited) return undefined;
      throw error;
    }
  }

  /** The next command, which the caller must send to `scratch` too; none if none could be made. */
  next(): Step | undefined {
    const { random } = this;
    const due = ({ choice, tried, accepted }: Target) => tried + accepted + (choice ? 2 : 0);
    const least = Math.min(...this.targets.map(due));
    const target = random.pick(this.targets.filter((each) => due(each) === least));
    target.tried++;
    const count = target.accepted > 0 && random.chance(40) ? 1 : CANDIDATES;
    let best: ReturnType<Explorer['candidate']>;
    for (let made = 0; made < count && !best?.ok; made++) {
      const next = this.candidate(target);
      if (next && (next.ok || next.steps > (best?.steps ?? -1))) best = next;
    }
    if (!best?.ok) return best?.step;
    if (target.accepted > 0 && random.chance(15)) {
      return { ...best.step, actAs: [random.pick(PARTIES)], readAs: random.pick([[], PARTIES]) };
    }
    target.accepted++;
    best.remember();
    return best.step;
  }
}
