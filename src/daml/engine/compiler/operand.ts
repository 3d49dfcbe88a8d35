// Where the compiler knows a value to be.
import { arrayOf, type Slots, type Getter } from '../runtime/code';
import type { DamlValue } from '../runtime/values';

export interface Operand {
  readonly get: Getter;
  /** How many loads reading it takes; `Infinity` when reading it allocates. */
  readonly cost: number;
  readonly constant?: DamlValue;
  readonly slot?: number;
}

export const constant = (value: DamlValue): Operand => ({
  get: () => value,
  cost: 0,
  constant: value,
});

const slots: Operand[] = [];

export const inSlot = (slot: number): Operand =>
  (slots[slot] ??= { get: (frame) => frame[slot] as DamlValue, cost: 1, slot });

/** A part of another value. */
export const partOf = (whole: Operand, get: Getter): Operand => ({ get, cost: whole.cost + 1 });

/** A value that is built when it is read, or once if all its parts are constants. */
export function built(parts: readonly Operand[], get: Getter): Operand {
  const fixed = parts.every((part) => part.constant !== undefined);
  return fixed ? constant(get([])) : { get, cost: Infinity };
}

function outward(frame: Slots, hops: number): Slots {
  let outer = frame;
  for (let hop = 0; hop < hops; hop++) outer = outer[0] as Slots;
  return outer;
}

/** The same operand, as read from a routine that is nested `hops` deeper. */
export function fromWithin(operand: Operand, hops: number): Operand {
  const { get, slot } = operand;
  if (hops === 0 || operand.constant !== undefined) return operand;
  if (slot === undefined) return partOf(operand, (frame) => get(outward(frame, hops)));
  if (hops === 1) return partOf(operand, (frame) => (frame[0] as Slots)[slot] as DamlValue);
  return partOf(operand, (frame) => outward(frame, hops)[slot] as DamlValue);
}

export function gettersOf(operands: readonly Operand[]): Getter[] {
  const getters = arrayOf<Getter>(operands.length);
  for (let at = 0; at < operands.length; at++) getters[at] = operands[at].get;
  return getters;
}
