// Text that is not JSON yet is kept in the value's own place, so no earlier value lingers there.
import type { Json } from '../../src/daml/values/untyped';
import { messageOf } from '../../src/core/base/errors';
import { parseJson } from '../../src/core/base/json';

/** No Daml field has a space in its name. */
const UNREADABLE = 'not JSON';

type Unreadable = { text: string; problem: string };

export function valueOfText(text: string): Json {
  try {
    return parseJson(text, 'This') as Json;
  } catch (error) {
    return { [UNREADABLE]: { text, problem: messageOf(error) } };
  }
}

export function unreadableIn(value: Json | undefined): Unreadable | undefined {
  const held = (value as Partial<Record<string, Partial<Unreadable>>> | undefined)?.[UNREADABLE];
  return typeof held?.problem === 'string' ? (held as Unreadable) : undefined;
}

export const holdsUnreadable = (value: Json | undefined): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (unreadableIn(value) !== undefined || Object.values(value).some(holdsUnreadable));
