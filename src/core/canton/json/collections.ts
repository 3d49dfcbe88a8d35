// The forms of lists, maps and oneofs.
import type { Work } from '../../base/turns';
import { inside, objectSchema, type Form } from './form';
import { hasMembers } from './parse';

/** An element of a list whose text is known already. */
export class Written {
  constructor(readonly text: string) {}
}

const READ_AT_ONCE = 200;

function* filling(
  items: unknown[],
  json: unknown[],
  read: (each: unknown, at: number) => unknown,
): Work {
  for (const [at, each] of json.entries()) {
    items.push(read(each, at));
    yield;
  }
}

export const listForm = (item: Form): Form<unknown[]> => ({
  read(json, path, reading) {
    if (!Array.isArray(json)) return reading.fault(path, 'Expected an array');
    const read = (each: unknown, at: number): unknown => item.read(each, `${path}[${at}]`, reading);
    if (json.length <= READ_AT_ONCE) return json.map(read);
    const items: unknown[] = [];
    reading.unread.push(filling(items, json, read));
    return items;
  },
  write: (items = [], values) =>
    `[${items.map((each) => (each instanceof Written ? each.text : item.write(each, values))).join()}]`,
  describe: (catalog) => ({ type: 'array', items: item.describe(catalog) }),
});

export const mapForm = (item: Form): Form<object> => ({
  read(json, path, reading) {
    if (!hasMembers(json)) return reading.fault(path, 'Expected an object');
    return Object.fromEntries(
      Object.entries(json).map(([key, each]) => [key, item.read(each, inside(path, key), reading)]),
    );
  },
  write(map = {}, values) {
    const members = Object.entries(map).map(
      ([key, each]) => `${JSON.stringify(key)}:${item.write(each, values)}`,
    );
    return `{${members.join()}}`;
  },
  describe: (catalog) => ({ type: 'object', additionalProperties: item.describe(catalog) }),
});

/** `{"value": …}`. Only a `zero` can stand for a value that is left out. */
export const wrappedForm = (content: Form, zero?: unknown): Form => ({
  read(json, path, reading) {
    if (!hasMembers(json)) return reading.fault(path, 'Expected an object with a "value"');
    const at = inside(path, 'value');
    if (json.value !== undefined) return content.read(json.value, at, reading);
    return zero ?? reading.fault(at, 'Missing required field');
  },
  write: (value, values) => `{"value":${content.write(value, values)}}`,
  describe: (catalog) => objectSchema({ value: content.describe(catalog) }),
});

export interface Alternative {
  /** The field that it sets; none for the oneof that is not set. */
  field?: string;
  tag: string;
  content: Form;
}

interface Chosen {
  case: string | undefined;
  value?: unknown;
}

/** An object whose one member is named after the case. */
export function oneofForm(alternatives: Alternative[]): Form<Chosen> {
  const byField = new Map(alternatives.map((each) => [each.field, each]));
  const expected = `Expected an object with one of ${alternatives.map(({ tag }) => tag).join(', ')}`;
  return {
    read(json, path, reading) {
      const found = hasMembers(json) && alternatives.find(({ tag }) => json[tag] !== undefined);
      if (!found) return reading.fault(path, expected);
      const value = found.content.read(json[found.tag], inside(path, found.tag), reading);
      return found.field ? { case: found.field, value } : { case: undefined };
    },
    write(chosen, values) {
      const found = byField.get(chosen?.case);
      return found ? `{"${found.tag}":${found.content.write(chosen?.value, values)}}` : '{}';
    },
    describe: (catalog) => ({
      oneOf: alternatives.map(({ tag, content }) =>
        objectSchema({ [tag]: content.describe(catalog) }),
      ),
    }),
  };
}
