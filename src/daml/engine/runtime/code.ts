// Compiled Daml: routines of linked instructions over a frame of slots.
import type { Failure } from './failure';
import type { Machine } from './machine';
import type { CodeSite } from './observer';
import type { Program } from './program';
import type { Any, DamlValue } from './values';

/** Slot 0 is the enclosing frame. Each slot is written once, so closures and scopes may share it. */
export type Slots = (DamlValue | Slots | undefined)[];

/** Reads or builds a value. It never fails, and never runs Daml code. */
export type Getter = (frame: Slots) => DamlValue;

/**
 * V8 has several kinds of array, and compiles the machine's loop again for each that it meets
 * there. Those that come from this one place are all of one kind.
 */
export const arrayOf = <T>(length: number): T[] => new Array<T>(length);

const nothing = arrayOf<unknown>(1);
nothing[0] = null;
nothing.length = 0;
export const EMPTY = nothing as unknown as readonly never[];

export function readAll(getters: readonly Getter[], frame: Slots): DamlValue[] {
  const values: DamlValue[] = arrayOf(getters.length);
  for (let at = 0; at < getters.length; at++) values[at] = getters[at](frame);
  return values;
}

/** Work of the host's that calls Daml code: it yields each call and is resumed with the result. */
export type Coroutine<Result = DamlValue> = Generator<Call, Result, DamlValue>;

/** An action is a closure with no parameters, so a call with no arguments runs it. */
export type Call = readonly [callee: DamlValue, ...args: DamlValue[]];

export function* resultOfCall(call: Call): Coroutine {
  return yield call;
}

export class Instruction {
  next!: Instruction;
  /** Where the result goes. */
  slot = 0;
  operand!: Getter;
  args!: readonly Getter[];
  compute!: (frame: Slots, machine: Machine) => unknown;
  targets!: Instruction[];
  global!: Global;
  /** A call keeps its caller's frame while the stack is lower than this. */
  keepBelow = 0;
  site: CodeSite | undefined;

  constructor(readonly op: number) {
    // Every instruction has one shape, which keeps the machine's loop monomorphic.
    this.next = this.operand = this.args = this.compute = undefined as never;
    this.targets = this.global = this.site = undefined as never;
  }
}

export interface Body {
  /** It moves past the top-level values at its start, once they have been evaluated. */
  entry: Instruction;
  readonly frameSize: number;
}

/** It is compiled on its first call. */
export class Routine {
  body: Body | undefined = undefined;
  constructor(
    readonly arity: number,
    readonly site: CodeSite,
    readonly compile: (program: Program) => Body,
  ) {}
}

/** A function, perhaps with some of its arguments, or an action. */
export class Closure {
  readonly kind = 'closure';
  constructor(
    readonly routine: Routine,
    readonly frame: Slots | undefined,
    readonly held: readonly DamlValue[] = EMPTY,
  ) {}
}

/** A top-level value, evaluated once. */
export interface Global {
  value: DamlValue | undefined;
  readonly evaluate: Closure;
}

/** A Daml exception in flight. */
export class Thrown {
  frames: Failure['frames'] | undefined;
  constructor(readonly exception: Any) {}
}
