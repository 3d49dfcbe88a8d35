// The messages of the Ledger API as Canton's JSON API has them, in both directions.
import type { DescMessage, MessageInitShape, MessageShape } from '@bufbuild/protobuf';
import { atOnce, type Work } from '../../base/turns';
import { Reading, type Fault, type PendingValue, type ValueWriter } from './form';
import { formOf, membersOf } from './messages';

export type { Catalog, Fault, JsonSchema, PendingValue, Slot, ValueWriter } from './form';
export { writingMessage } from './in-parts';
export { fieldSchema, formOf } from './messages';
export { ExactNumber, hasMembers, literalOf, parseExactJson } from './parse';

/** JSON that does not have a message's form. */
export class MalformedJson extends Error {
  constructor(
    readonly faults: Fault[],
    /** The JSON is good, but bytes inside it are not. */
    readonly inBytes = false,
  ) {
    super(
      faults.map(({ path, problem }) => (path ? `${problem} at '${path}'` : problem)).join(', '),
    );
  }
}

/** The message lacks its Daml values until each of `values` is settled. */
export interface MessageRead<Schema extends DescMessage> {
  message: MessageShape<Schema>;
  values: PendingValue[];
}

export function* readingMessage<Schema extends DescMessage>(
  schema: Schema,
  json: unknown,
): Work<MessageRead<Schema>> {
  const reading = new Reading();
  const message = formOf(schema).read(json, '', reading) as MessageShape<Schema>;
  for (const list of reading.unread) yield* list;
  if (reading.faults.length > 0) throw new MalformedJson(reading.faults);
  if (reading.damaged) throw new MalformedJson([reading.damaged], true);
  return { message, values: reading.values };
}

export const readMessage = <Schema extends DescMessage>(
  schema: Schema,
  json: unknown,
): MessageRead<Schema> => atOnce(readingMessage(schema, json));

/** Reads the members that `json` has into `message`, and asks for no others. */
export function readSomeMembers<Schema extends DescMessage>(
  schema: Schema,
  message: MessageShape<Schema>,
  json: Record<string, unknown>,
): PendingValue[] {
  const reading = new Reading();
  for (const member of membersOf(schema)) {
    const given = json[member.name];
    if (given != null) member.readInto(message, given, member.name, reading);
  }
  for (const list of reading.unread) atOnce(list);
  if (reading.faults.length > 0) throw new MalformedJson(reading.faults);
  return reading.values;
}

const NO_VALUES: ValueWriter = () => {
  throw new Error('A message that holds Daml values cannot be written without their types.');
};

/** Gives JSON text. */
export const writeMessage = <Schema extends DescMessage>(
  schema: Schema,
  message: MessageInitShape<Schema>,
  values = NO_VALUES,
): string => formOf(schema).write(message, values);
