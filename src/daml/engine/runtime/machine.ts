// Runs compiled code on a stack of its own, so Daml's recursion never uses JavaScript's.
import { MAX_STEPS_AT_ONCE, meter, overBudget, tooLarge } from './budget';
import {
  arrayOf,
  Closure,
  EMPTY,
  Instruction,
  readAll,
  Routine,
  Thrown,
  type Call,
  type Slots,
  type Global,
  type Coroutine,
} from './code';
import { crash, Failure, hostFailure } from './failure';
import type { CodeSite } from './observer';
import type { Program } from './program';
import type { LedgerActions } from './ledger-actions';
import type { DamlValue } from './values';

export const enum Op {
  /** Stores what `compute` gives. */
  Set,
  /** Evaluates `global`, unless that has been done. */
  Force,
  Call,
  /** Goes to the target whose index `compute` gives. */
  Branch,
  Return,
  /** Runs the task that `compute` gives. */
  Coroutine,
  /** Has the observer told when this routine ends. */
  Enter,
  // The rest are only found on the stack, where they wait for a result.
  Store,
  ApplyRest,
  Resume,
  Leave,
  Halt,
}

export const MAX_STACK_DEPTH = 2_000_000;
const MAX_REPORTED_FRAMES = 200;
const STEPS_BETWEEN_CHECKS = 20_000;

const STORE = new Instruction(Op.Store);
const APPLY_REST = new Instruction(Op.ApplyRest);
const RESUME = new Instruction(Op.Resume);
const LEAVE = new Instruction(Op.Leave);
const HALT = new Instruction(Op.Halt);
const AWAIT_ANSWER = new Instruction(Op.Halt);
/** Returns slot 0 of a frame made for the purpose. */
const DELIVER = new Instruction(Op.Return);
DELIVER.operand = (frame) => frame[0] as DamlValue;

const NO_RESULT: Slots = arrayOf(1);
NO_RESULT[0] = null;

const NOTHING = new Routine(0, undefined as never, () => ({ entry: DELIVER, frameSize: 1 }));
/** A task yields this where the run may pause. */
export const PAUSE: Call = [new Closure(NOTHING, undefined)];

const ASK = new Closure(NOTHING, undefined);
/** A task yields this to stop the machine until its host answers. */
export const ask = (question: DamlValue): Call => [ASK, question];

/** What code needs of its surroundings. */
export interface Host {
  /** Absent outside a transaction, as in a script. */
  readonly actions?: LedgerActions;
  /** Receives Daml's `debug` and `trace`. */
  readonly trace?: (text: string) => void;
}

const explained = (error: unknown): unknown =>
  error instanceof TypeError || error instanceof RangeError ? hostFailure(error) : error;

export class Machine {
  steps = 0;
  /** What it waits for an answer to. */
  question: DamlValue | undefined = undefined;
  private next = DELIVER;
  private frame: Slots = NO_RESULT;
  private readonly waiting: Instruction[] = [HALT];
  /** For each waiting instruction: its frame, task, global or further arguments. */
  private readonly saved: unknown[] = [undefined];
  private thrown: Thrown | undefined;

  constructor(
    readonly program: Program,
    readonly host: Host,
    private readonly budget: number,
    main: Coroutine<unknown>,
  ) {
    this.push(RESUME, main);
  }

  get update(): LedgerActions {
    if (this.host.actions) return this.host.actions;
    throw crash('an action cannot run outside a transaction');
  }

  answer(value: DamlValue): void {
    this.question = undefined;
    this.deliver(value);
  }

  /** Tells the observer that the routines which a failure left open have ended. */
  abandon(): void {
    for (const { op } of this.waiting.splice(1)) {
      if (op === Op.Leave) this.program.observer?.leave?.(undefined);
    }
  }

  /** Whether the main task has ended. Throws the `Failure` that ends it early. */
  advance(steps: number): boolean {
    const until = this.steps + steps;
    const outer = meter.remaining;
    try {
      while (this.next.op !== Op.Halt && this.steps < until) {
        if (this.steps >= this.budget) throw overBudget();
        if (this.waiting.length > MAX_STACK_DEPTH) {
          throw overBudget(`nested more than ${MAX_STACK_DEPTH} calls`);
        }
        this.runSlice(Math.min(STEPS_BETWEEN_CHECKS, until - this.steps, this.budget - this.steps));
      }
      if (this.steps > this.budget) throw overBudget();
      return this.next === HALT;
    } catch (error) {
      const failure = explained(error);
      if (failure instanceof Failure && failure.frames.length === 0) failure.frames = this.frames();
      throw failure;
    } finally {
      meter.remaining = outer;
    }
  }

  private runSlice(steps: number): void {
    const left = this.budget - this.steps;
    const granted = (meter.remaining = Math.min(left, steps + MAX_STEPS_AT_ONCE));
    try {
      if (this.thrown) this.unwind(this.thrown);
      this.loop(steps);
    } catch (error) {
      if (meter.remaining < 0 && granted < left) throw tooLarge();
      if (!(error instanceof Thrown)) throw error;
      if (!error.frames) {
        error.frames = this.frames();
        this.program.observer?.thrown?.(error.exception);
      }
      this.thrown = error;
    } finally {
      this.steps += granted - meter.remaining;
    }
  }

  private loop(steps: number): void {
    const { waiting, saved } = this;
    let { next: at, frame } = this;
    let left = steps;
    // What builtins spend counts towards the slice too.
    const pauseBelow = meter.remaining - steps;
    try {
      while (left > 0) {
        left--;
        switch (at.op) {
          case Op.Set:
            frame[at.slot] = at.compute(frame, this) as DamlValue;
            at = at.next;
            if (meter.remaining < pauseBelow) return;
            continue;
          case Op.Branch:
            at = at.targets[at.compute(frame, this) as number];
            continue;
          case Op.Call: {
            const callee = at.operand(frame) as Closure;
            const { args } = at;
            const { routine, held } = callee;
            const { body } = routine;
            if (body && routine.arity === held.length + args.length) {
              const inner: Slots = arrayOf(body.frameSize);
              inner[0] = callee.frame;
              let slot = 1;
              for (let index = 0; index < held.length; index++) inner[slot++] = held[index];
              for (let index = 0; index < args.length; index++) inner[slot++] = args[index](frame);
              const { entry } = body;
              // Most methods, selectors and constructors do nothing but give a value.
              if (entry.op === Op.Return) {
                frame[at.slot] = entry.operand(inner);
                at = at.next;
                continue;
              }
              if (entry.op === Op.Force && entry.global.value !== undefined)
                body.entry = entry.next;
              if (waiting.length < at.keepBelow) {
                waiting.push(at);
                saved.push(frame);
              }
              frame = inner;
              at = entry;
              continue;
            }
            if (waiting.length < at.keepBelow) this.push(at, frame);
            this.apply(callee, readAll(args, frame), 0);
            break;
          }
          case Op.Return: {
            const value = at.operand(frame);
            const caller = waiting.pop()!;
            const state = saved.pop();
            if (caller.op <= Op.Coroutine) {
              frame = state as Slots;
              frame[caller.slot] = value;
              at = caller.next;
              continue;
            }
            at = DELIVER;
            this.continueWith(caller, state, value);
            break;
          }
          case Op.Force:
            if (at.global.value !== undefined) {
              at = at.next;
              continue;
            }
            this.push(at, frame);
            this.push(STORE, at.global);
            this.apply(at.global.evaluate, EMPTY, 0);
            break;
          case Op.Coroutine:
            this.push(at, frame);
            this.push(RESUME, at.compute(frame, this));
            this.deliver(null);
            break;
          case Op.Enter:
            this.push(LEAVE, undefined);
            at = at.next;
            continue;
          default:
            left++;
            return;
        }
        at = this.next;
        frame = this.frame;
        if (meter.remaining < pauseBelow) return;
      }
    } finally {
      this.next = at;
      this.frame = frame;
      this.steps += steps - left;
    }
  }

  private push(instruction: Instruction, state: unknown): void {
    this.waiting.push(instruction);
    this.saved.push(state);
  }

  private deliver(value: DamlValue): void {
    this.next = DELIVER;
    (this.frame = arrayOf(1))[0] = value;
  }

  /** The arguments are those of `given` from `start` on. */
  private apply(
    { routine, frame, held }: Closure,
    given: readonly DamlValue[],
    start: number,
  ): void {
    const { arity } = routine;
    const count = held.length + given.length - start;
    const body = count < arity ? undefined : (routine.body ??= routine.compile(this.program));
    // They go into the routine's frame, or else into a closure that waits for the rest.
    const into: Slots = arrayOf(body ? body.frameSize : count);
    let slot = 0;
    if (body) into[slot++] = frame;
    for (let index = 0; index < held.length; index++) into[slot++] = held[index];
    const end = Math.min(given.length, start + arity - held.length);
    for (let index = start; index < end; index++) into[slot++] = given[index];
    if (!body) return this.deliver(new Closure(routine, frame, into as DamlValue[]));
    if (end < given.length) this.push(APPLY_REST, given.slice(end));
    this.frame = into;
    this.next = body.entry;
  }

  private continueWith(caller: Instruction, state: unknown, value: DamlValue): void {
    switch (caller.op) {
      case Op.Resume:
        return this.proceed(state as Coroutine, (state as Coroutine).next(value));
      case Op.ApplyRest:
        return this.apply(value as Closure, state as DamlValue[], 0);
      case Op.Store:
        (state as Global).value = value;
        return this.deliver(value);
      case Op.Leave:
        this.program.observer?.leave?.(value);
        return this.deliver(value);
      default:
        this.next = HALT;
    }
  }

  private proceed(task: Coroutine, step: IteratorResult<Call, DamlValue>): void {
    if (step.done) return this.deliver(step.value ?? null);
    this.push(RESUME, task);
    const call = step.value;
    if (call[0] !== ASK) return this.apply(call[0] as Closure, call, 1);
    this.question = call[1];
    this.next = AWAIT_ANSWER;
  }

  /** Offers the exception to each waiting task. The main task takes whatever is left. */
  private unwind(thrown: Thrown): void {
    this.thrown = undefined;
    this.next = DELIVER;
    for (;;) {
      const { op } = this.waiting.pop()!;
      const task = this.saved.pop() as Coroutine;
      if (op === Op.Leave) this.program.observer?.leave?.(undefined);
      if (op === Op.Resume) return this.proceed(task, task.throw(thrown));
    }
  }

  private frames(): CodeSite[] {
    const sites = this.next.site ? [this.next.site] : [];
    for (let at = this.waiting.length - 1; at > 0 && sites.length < MAX_REPORTED_FRAMES; at--) {
      const { site } = this.waiting[at];
      if (site) sites.push(site);
    }
    return sites;
  }
}
