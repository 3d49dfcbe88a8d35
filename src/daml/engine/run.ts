// The ways to start the interpreter.
import type { Command, CreatedEvent } from '#proto/ledger';
import type { Value } from '#proto/value';
import { toHex } from '../../core/base/bytes';
import { Turn } from '../../core/base/turns';
import type { PackageResolver, Ref, Type } from '../lf/ast';
import { toApiValue } from './runtime/api-values';
import { DEFAULT_STEP_BUDGET } from './runtime/budget';
import { uncatchable } from './runtime/exceptions';
import type { Coroutine } from './runtime/code';
import { recordValue, RootReader, type ReplayRoot, type RootAction } from './commands';
import { asVersion, implementation } from './runtime/contracts';
import { Failure } from './runtime/failure';
import type { LedgerView, RunOptions } from './runtime/ledger-view';
import { Machine } from './runtime/machine';
import { partySet, unionOf } from './runtime/parties';
import { CompiledProgram } from './compiler/program';
import { fromApiValue } from './runtime/read-values';
import type { Contract, Transaction, TransactionNode } from './runtime/transaction';
import { plainRef } from './runtime/types';
import { LedgerActions } from './runtime/ledger-actions';

export type Outcome = { readonly steps: number } & (
  | { readonly ok: true; readonly transaction: Transaction }
  /** `roots` is the tree as far as it had grown. */
  | { readonly ok: false; readonly failure: Failure; readonly roots: readonly TransactionNode[] }
);

/** Few enough that a turn does not overrun by much, even when an observer slows the run. */
export const STEPS_BETWEEN_PAUSES = 10_000;
/** A view is computed in one go, while its event is written. */
const VIEW_STEP_BUDGET = 2_000_000;

type ReadRoots = (update: LedgerActions) => RootAction[] | Coroutine<RootAction[]>;

/** A run that goes on only when asked. To cancel it, stop asking. */
export class Run {
  private readonly machine: Machine;
  private current: RootAction | undefined;
  private outcome: Outcome | undefined;

  constructor(options: RunOptions, read: ReadRoots) {
    const program =
      options.program ?? new CompiledProgram(options.ledger.packages, options.observer);
    const update = new LedgerActions(program, options);
    const main = uncatchable(program, this.runAll(update, read));
    this.machine = new Machine(
      program,
      { actions: update, trace: options.trace },
      options.stepBudget ?? DEFAULT_STEP_BUDGET,
      main,
    );
  }

  /** How many it has taken so far. */
  get steps(): number {
    return this.machine.steps;
  }

  private *runAll(update: LedgerActions, read: ReadRoots): Coroutine<void> {
    const roots = read(update);
    for (const action of Array.isArray(roots) ? roots : yield* roots) {
      this.current = action;
      yield* action.run();
    }
  }

  /** Gives `undefined` if the run has not ended within about this many more steps. */
  advance(steps: number): Outcome | undefined {
    if (this.outcome) return this.outcome;
    const { machine } = this;
    const { tree, contracts, timeBounds } = machine.update;
    try {
      if (!machine.advance(steps)) return undefined;
      const transaction = { roots: tree.roots, inputs: contracts.inputs, timeBounds };
      return (this.outcome = { ok: true, transaction, steps: machine.steps });
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      if (failure.code === 'DAML_FAILURE') {
        const lines = [...tree.trace(), this.current?.describe()];
        failure.metadata.exercise_trace = lines.map((line) => `    ${line}\n`).join('');
      }
      return (this.outcome = { ok: false, failure, roots: tree.roots, steps: machine.steps });
    }
  }

  /** After a failure, tells the observer that the routines which it left open have ended. */
  abandon(): void {
    this.machine.abandon();
  }

  finish(): Outcome {
    return this.advance(Infinity)!;
  }

  /** Lets other work in every few milliseconds. Rejects with the signal's reason once it aborts. */
  async finishAsync(signal?: AbortSignal): Promise<Outcome> {
    signal?.throwIfAborted();
    const turn = new Turn({ signal });
    for (;;) {
      const outcome = this.advance(STEPS_BETWEEN_PAUSES);
      if (outcome) return outcome;
      if (turn.isOver) await turn.next();
    }
  }
}

export const startCommands = (commands: readonly Command[], options: RunOptions): Run =>
  new Run(options, (update) => new RootReader(update).commands(commands));

export const runCommands = (commands: readonly Command[], options: RunOptions): Outcome =>
  startCommands(commands, options).finish();

/** Runs the roots of a prepared or committed transaction again; what lies under them is not read. */
export const startReplay = (roots: readonly ReplayRoot[], options: RunOptions): Run =>
  new Run(options, (update) => roots.map((root) => new RootReader(update).replay(root)));

export type ViewOutcome =
  | { readonly ok: true; readonly view: Value; readonly templateId: Ref }
  | { readonly ok: false; readonly failure: Failure };

/** A contract's view, as the preferred version of its template computes it. */
export function interfaceView(
  source: Pick<LedgerView, 'packages' | 'preferredPackage'>,
  contract: Contract,
  interfaceId: Ref,
): ViewOutcome {
  const { packages } = source;
  const ledger = {
    packages,
    preferredPackage: (name: string) => source.preferredPackage(name),
    contract: () => undefined,
    contractsByKey: () => [],
  };
  let result!: ViewOutcome;
  const options = { ledger, actAs: [], ledgerTime: 0n, stepBudget: VIEW_STEP_BUDGET };
  const outcome = new Run(options, ({ program }) => [
    {
      describe: () => 'in a view.',
      *run() {
        const template = implementation(program, ledger, contract, interfaceId);
        const payload = asVersion(contract, template, packages);
        const view = toApiValue(yield [template.instance(interfaceId)!.view, payload]);
        result = { ok: true, view, templateId: template.ref };
      },
    },
  ]).finish();
  return outcome.ok ? result : outcome;
}

/** The verbose form of a value. Throws a `Failure` when it is not of the type. */
export const withLabels = (packages: PackageResolver, type: Type, value: Value): Value =>
  toApiValue(fromApiValue(packages, type, value));

export function contractFromEvent(event: CreatedEvent): Contract {
  const { contractId, packageName, contractKey: value } = event;
  const signatories = partySet(event.signatories);
  return {
    contractId,
    templateId: plainRef(event.templateId!),
    packageName,
    argument: recordValue(event.createArguments!),
    signatories,
    stakeholders: unionOf(signatories, event.observers),
    key: value && { value, maintainers: [], hash: toHex(event.contractKeyHash) },
  };
}
