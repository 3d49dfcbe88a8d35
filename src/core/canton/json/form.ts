// A form is how one type looks in Canton's JSON: it reads, writes and describes that type.
import type { Identifier, Value } from '#proto/value';
import type { Work } from '../../base/turns';

/** Says which type a Daml value has, for whoever holds the packages. */
export type Slot = { owner: Omit<Identifier, '$typeName'> } & (
  { part: 'payload' | 'key' | 'view' } | { part: 'argument' | 'result'; choice: string }
);

/** Gives the JSON text of a Daml value. */
export type ValueWriter = (slot: Slot, value: Value) => string;

/** A Daml value that waits for its type, which may depend on the rest of the message. */
export interface PendingValue {
  slot: Slot;
  json: unknown;
  /** Where it is in the message, such as `commands[0].CreateCommand.createArguments`. */
  path: string;
  settle(value: Value): void;
}

export interface Fault {
  path: string;
  problem: string;
}

const MAX_FAULTS = 10;

/** What reading one document has found so far. */
export class Reading {
  readonly faults: Fault[] = [];
  readonly values: PendingValue[] = [];
  /** A member that is good JSON, but whose bytes are not what they should be. */
  damaged?: Fault;
  /** The reading of long lists, which is put off so that it can pause. It may add to this. */
  readonly unread: Work[] = [];

  fault(path: string, problem: string): undefined {
    if (this.faults.length < MAX_FAULTS) this.faults.push({ path, problem });
    return undefined;
  }
}

export type JsonSchema = Record<string, unknown>;

/** Collects named schemas. */
export interface Catalog {
  /** A response has all its members, where a request may leave most out. */
  direction: 'request' | 'response';
  /** Gives a reference to the schema of that name, which is built only once. */
  define(name: string, build: () => JsonSchema): JsonSchema;
}

export interface Form<T = unknown> {
  /** After a fault, what it gives is not to be used. */
  read(json: unknown, path: string, reading: Reading): T | undefined;
  /** Text, so that a 64-bit number keeps its digits. `undefined` stands for the type's zero. */
  write(value: T | undefined, values: ValueWriter): string;
  describe(catalog: Catalog): JsonSchema;
}

export const inside = (path: string, name: string): string => (path ? `${path}.${name}` : name);

export const objectSchema = (
  properties: Record<string, JsonSchema>,
  required = Object.keys(properties),
): JsonSchema => ({ type: 'object', ...(required.length > 0 && { required }), properties });
