// One member of a message's JSON object, and the field or oneof that it fills.
import type { Record as DamlRecord, Value } from '#proto/value';
import type { Catalog, Form, JsonSchema, Reading, Slot, ValueWriter } from './form';

export type Fields = Record<string, unknown>;

export interface Member {
  name: string;
  /** It may not be left out. */
  required: boolean;
  /** Read in its place when it is left out. */
  fallback?: unknown;
  readInto(message: Fields, json: unknown, path: string, reading: Reading): void;
  write(message: Fields, values: ValueWriter): string;
  describe(catalog: Catalog): JsonSchema;
}

export interface MemberRules extends Pick<Member, 'name' | 'required' | 'fallback'> {
  field: string;
  /** `null` is read as if the member were left out. */
  readsNull: boolean;
  /** When it is written as `null`, if ever. */
  writesNull?: (value: unknown) => boolean;
}

export function plainMember(rules: MemberRules, form: Form): Member {
  const { name, required, fallback, field, readsNull, writesNull } = rules;
  return {
    name,
    required,
    fallback,
    readInto(message, json, path, reading) {
      const given = json ?? fallback;
      if (given != null || !readsNull) message[field] = form.read(given, path, reading);
    },
    write: ({ [field]: value }, values) =>
      writesNull?.(value) ? 'null' : form.write(value, values),
    describe(catalog) {
      const schema = form.describe(catalog);
      if (!writesNull || required) return schema;
      return { ...('$ref' in schema ? { allOf: [schema] } : schema), nullable: true };
    },
  };
}

/** A field that holds a Daml value, or, if `isRecord`, the record inside one. */
export function valueMember(
  { name, required, field }: MemberRules,
  slotOf: (message: never) => Slot,
  isRecord: boolean,
): Member {
  return {
    name,
    required,
    readInto(message, json, path, reading) {
      if (json === null && !required) return;
      reading.values.push({
        // The members that name the type may come later.
        get slot() {
          return slotOf(message as never);
        },
        json,
        path,
        settle: (value) => (message[field] = isRecord ? value.sum.value : value),
      });
    },
    write(message, values) {
      const held = message[field];
      if (held === undefined) return 'null';
      const value = isRecord ? { sum: { case: 'record', value: held as DamlRecord } } : held;
      return values(slotOf(message as never), value as Value);
    },
    describe: () => ({ description: 'A Daml value.', nullable: true }),
  };
}

/** Shown, and never read. */
export const shownMember = (name: string, write: Member['write']): Member => ({
  name,
  required: false,
  readInto() {},
  write,
  describe: () => ({}),
});
