// Builds the body of one routine.
import {
  arrayOf,
  Closure,
  EMPTY,
  Instruction,
  Routine,
  type Body,
  type Slots,
  type Global,
  type Coroutine,
} from '../runtime/code';
import { MAX_STACK_DEPTH, Op, type Machine } from '../runtime/machine';
import type { Hook, Scope, CodeSite, Variable } from '../runtime/observer';
import type { Program } from '../runtime/program';
import { fromWithin, gettersOf, inSlot, type Operand } from './operand';

/** The variables in scope, innermost first. */
export interface Names {
  readonly name: string;
  readonly operand: Operand;
  /** The nesting level of the routine that holds it. */
  readonly level: number;
  readonly outer: Names | undefined;
}

/** Where in a routine code is being written. */
export interface Place {
  readonly out: Emitter;
  readonly names: Names | undefined;
  readonly site: CodeSite;
  /** The routine returns this expression's result. */
  readonly tail: boolean;
  /** The expression is an action that runs at once, so no closure need be made for it. */
  readonly run: boolean;
}

/** Tail calls outside the standard library keep their frames, for stack traces, up to this depth. */
const TRACED_DEPTH = 1000;
/** An operand that costs no more than this is read again at each use, and needs no slot. */
const CHEAP = 3;

class ScopeAt implements Scope {
  constructor(
    private readonly frame: Slots,
    private readonly names: Names | undefined,
    private readonly level: number,
    readonly authorizers: readonly string[],
  ) {}

  variables(): Variable[] {
    const variables: Variable[] = [];
    for (let at = this.names; at; at = at.outer) {
      const { get } = fromWithin(at.operand, this.level - at.level);
      variables.push({ name: at.name, value: get(this.frame) });
    }
    return variables;
  }
}

type Link = (next: Instruction) => void;

export class Emitter {
  /** How deep the compiler has recursed, and how many expressions it has seen, in this routine. */
  depth = 0;
  size = 0;
  private entry!: Instruction;
  /** The loose ends that lead to whatever is written next. */
  ends: Link[] = [(next) => (this.entry = next)];
  private slots: number;
  /** Takes the results that nothing reads. */
  private readonly scratch: number;

  constructor(
    readonly program: Program,
    readonly level: number,
    arity: number,
  ) {
    this.scratch = arity + 1;
    this.slots = arity + 2;
  }

  newSlot(): number {
    return this.slots++;
  }

  finish(result: Operand): Body {
    this.return(result);
    return { entry: this.entry, frameSize: this.slots };
  }

  private emit(op: Op, slot: number, site?: CodeSite): Instruction {
    const instruction = new Instruction(op);
    instruction.slot = slot;
    instruction.site = site;
    for (const link of this.ends) link(instruction);
    this.ends = [(next) => (instruction.next = next)];
    return instruction;
  }

  return(result: Operand): void {
    this.emit(Op.Return, this.scratch).operand = result.get;
    this.ends = [];
  }

  /** A step that may fail, which therefore keeps its place in the order of evaluation. */
  compute(
    site: CodeSite | undefined,
    compute: Instruction['compute'],
    slot = this.newSlot(),
  ): Operand {
    this.emit(Op.Set, slot, site).compute = compute;
    return inSlot(slot);
  }

  task(site: CodeSite, start: (frame: Slots, machine: Machine) => Coroutine): Operand {
    const instruction = this.emit(Op.Coroutine, this.newSlot(), site);
    instruction.compute = start;
    return inSlot(instruction.slot);
  }

  call({ site, tail }: Pick<Place, 'site' | 'tail'>, callee: Operand, args: Operand[]): Operand {
    const instruction = this.emit(Op.Call, this.newSlot(), site);
    instruction.operand = callee.get;
    instruction.args = args.length > 0 ? gettersOf(args) : EMPTY;
    if (!tail) instruction.keepBelow = 2 * MAX_STACK_DEPTH;
    else if (!this.program.isLibrary(site.owner.ref)) instruction.keepBelow = TRACED_DEPTH;
    return inSlot(instruction.slot);
  }

  force(site: CodeSite, global: Global): Operand {
    this.emit(Op.Force, this.scratch, site).global = global;
    return { get: () => global.value!, cost: 1 };
  }

  /** Gives the targets, which the caller fills through `ends`. */
  branch(site: CodeSite, select: (frame: Slots) => number): Instruction[] {
    const instruction = this.emit(Op.Branch, this.scratch, site);
    instruction.compute = select;
    return (instruction.targets = arrayOf(1));
  }

  /** An operand that may be read many times, also from nested routines. */
  keep(operand: Operand): Operand {
    return operand.cost <= CHEAP ? operand : this.compute(undefined, operand.get);
  }

  bind(names: Names | undefined, name: string, operand: Operand): Names {
    return { name, operand: this.keep(operand), level: this.level, outer: names };
  }

  hook(names: Names | undefined, hook: Hook | undefined): void {
    if (hook) this.observe(names, (scope) => hook(scope));
  }

  private observe(names: Names | undefined, tell: (scope: Scope, frame: Slots) => void): void {
    const { level } = this;
    const observe: Instruction['compute'] = (frame, { host }) =>
      tell(new ScopeAt(frame, names, level, host.actions?.tree.authorizers ?? []), frame);
    this.compute(undefined, observe, this.scratch);
  }

  /** Tells the observer, if there is one, when this routine begins and ends. */
  announce({ names, site }: Place, action?: Operand): void {
    const { observer } = this.program;
    if (!observer?.enter && !observer?.leave) return;
    this.observe(names, (scope, frame) => observer.enter?.(site, scope, action?.get(frame)));
    this.emit(Op.Enter, this.scratch);
  }
}

/** A routine whose parameters have these names; `write` gives its result. */
export function routineAt(
  outer: { readonly level: number; readonly names?: Names; readonly site: CodeSite },
  params: readonly string[],
  write: (inner: Place) => Operand,
): Routine {
  return new Routine(params.length, outer.site, (program) => {
    const out = new Emitter(program, outer.level + 1, params.length);
    const names = params.reduce<Names | undefined>(
      (scope, name, at) => out.bind(scope, name, inSlot(at + 1)),
      outer.names,
    );
    return out.finish(write({ out, names, site: outer.site, tail: true, run: false }));
  });
}

export function closureAt(
  { out, names, site }: Place,
  params: readonly string[],
  write: (inner: Place) => Operand,
): Operand {
  const routine = routineAt({ level: out.level, names, site }, params, write);
  return { get: (frame) => new Closure(routine, frame), cost: Infinity };
}
