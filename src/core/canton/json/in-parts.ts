// Writes a large message one list element at a time, so that other work can take turns with it.
import type { DescField, DescMessage } from '@bufbuild/protobuf';
import type { Work } from '../../base/turns';
import { Written } from './collections';
import type { ValueWriter } from './form';
import type { Fields } from './members';
import { formOf } from './messages';
import { SHAPES } from './shapes';

function* withWrittenField(field: DescField, value: unknown, values: ValueWriter): Work<unknown> {
  const shape = SHAPES[field.parent.name];
  const isSpecial = shape?.values?.[field.localName] ?? shape?.packed?.includes(field.localName);
  if (!value || !field.message || field.fieldKind === 'map' || isSpecial) return value;
  if (field.fieldKind === 'message') return yield* withWrittenLists(field.message, value, values);
  const written: Written[] = [];
  for (const item of value as object[]) {
    written.push(new Written(yield* writingMessage(field.message, item, values)));
    yield;
  }
  return written;
}

/** A copy whose lists hold the text of their elements. */
function* withWrittenLists(
  schema: DescMessage,
  message: object,
  values: ValueWriter,
): Work<Fields> {
  const copy: Fields = { ...message };
  for (const field of schema.fields.filter((each) => each.message)) {
    const { oneof, localName } = field;
    const chosen =
      oneof && (copy[oneof.localName] as { case?: string; value?: unknown } | undefined);
    if (!oneof) copy[localName] = yield* withWrittenField(field, copy[localName], values);
    else if (chosen?.case === localName) {
      copy[oneof.localName] = {
        ...chosen,
        value: yield* withWrittenField(field, chosen.value, values),
      };
    }
  }
  return copy;
}

/** Gives the text that `writeMessage` gives. */
export function* writingMessage(
  schema: DescMessage,
  message: object,
  values: ValueWriter,
): Work<string> {
  return formOf(schema).write(yield* withWrittenLists(schema, message, values), values);
}
