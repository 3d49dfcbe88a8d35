import { fromJson, type JsonObject } from '@bufbuild/protobuf';
import { CommandsSchema, type Commands } from '#proto/ledger';
import { inputError, messageOf } from '../errors';
import { READ_OPTIONS } from '../read-options';
import { isJsonObject } from '../text';

const EXAMPLE = '{"actAs": […], "commands": [{"create": {"templateId": …, "createArguments": …}}]}';

/** The `Commands` object itself, also where the file holds a whole request around it. */
export function commandsObject(json: unknown, what: string): JsonObject & { commands: unknown[] } {
  const inner = isJsonObject(json) && isJsonObject(json.commands) ? json.commands : json;
  if (isJsonObject(inner) && Array.isArray(inner.commands) && inner.commands.length > 0) {
    return { ...inner, commands: inner.commands };
  }
  throw inputError(`${what} has no list of commands.`, `Write it like ${EXAMPLE}.`);
}

/** Reads the Ledger API's `Commands` message as protobuf JSON, in camelCase or snake_case. */
export function parseCommands(json: JsonObject, what: string): Commands {
  try {
    return fromJson(CommandsSchema, json, READ_OPTIONS);
  } catch (error) {
    const cause = messageOf(error).replaceAll('com.daml.ledger.api.v2.', '').slice(0, 300);
    throw inputError(`${what} is not a Commands message: ${cause}.`, `Write it like ${EXAMPLE}.`);
  }
}
