import type { DescMessage, MessageInitShape } from '@bufbuild/protobuf';
import type { Task } from '../../core/base/task';
import { writeMessage } from '../../core/canton/json';
import type { Participant } from '../../core/client';
import { formatRef } from '../../daml/lf/lookup';
import { typeOfSlot } from '../../daml/values/slots';
import { valueToCantonJson } from '../../daml/values/to-canton-json';
import { findTemplate, type FoundTemplate } from './templates';

/** A message as the JSON API's text. Its Daml values get their types from the participant's packages. */
export async function writeWithValues<Schema extends DescMessage>(
  participant: Participant,
  schema: Schema,
  message: MessageInitShape<Schema>,
  task: Task = {},
): Promise<string> {
  const owners = new Set<string>();
  writeMessage(schema, message, ({ owner }) => {
    owners.add(formatRef(owner));
    return 'null';
  });
  const templates = new Map<string, FoundTemplate>();
  for (const id of owners) templates.set(id, await findTemplate(participant, id, task));
  return writeMessage(schema, message, (slot, value) => {
    const { packages, ref } = templates.get(formatRef(slot.owner))!;
    return valueToCantonJson(packages, typeOfSlot(packages, { ...slot, owner: ref })!, value);
  });
}
