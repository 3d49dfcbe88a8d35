// A file of commands: the Ledger API's Commands message as protobuf JSON, or a body of the JSON
// Ledger API. Members of both may be mixed, and the id of the command may be left out.
import { create, fromJson, type JsonObject, type JsonValue } from '@bufbuild/protobuf';
import { HashingSchemeVersion, PrepareSubmissionRequestSchema } from '#proto/interactive';
import { CommandsSchema, type Commands } from '#proto/ledger';
import { MalformedJson, readSomeMembers, type PendingValue } from '../../core/canton/json';
import type { HashingScheme } from '../../core/crypto';
import { inputError, messageOf } from '../../core/base/errors';
import { READ_OPTIONS } from '../../core/canton/read-options';
import { isJsonObject } from '../../core/base/json';
import { microsOf } from '../../core/base/time';
import type { CommandInput } from '../packages';

import type { Task } from '../../core/base/task';

const EXAMPLE = '{"actAs": […], "commands": [{"create": {"templateId": …, "createArguments": …}}]}';
const JSON_API_COMMAND = /^(Create|Exercise|ExerciseByKey|CreateAndExercise)Command$/;

export interface CommandsFile {
  /** With an empty command in the place of each of `inputs`. */
  commands: Commands;
  /** The commands whose values are Daml JSON, and so need their types, by position. */
  inputs: (CommandInput | undefined)[];
  /** The keys to prefetch, which need their types too. */
  keys: PendingValue[];
  /** What the body of a request to prepare says beside its commands. */
  preparing: Pick<PrepareOptions, 'scheme' | 'maxRecordTime'>;
}

/** The `Commands` object itself, also where the file holds a whole request around it. */
function commandsObject(json: unknown, what: string): JsonObject & { commands: JsonValue[] } {
  const inner = isJsonObject(json) && isJsonObject(json.commands) ? json.commands : json;
  if (isJsonObject(inner) && Array.isArray(inner.commands) && inner.commands.length > 0) {
    return { ...inner, commands: inner.commands };
  }
  throw inputError(`${what} has no list of commands.`, `Write it like ${EXAMPLE}.`);
}

/** Unlike in the JSON API, its template may have a short name, and its values may be left out. */
function jsonApiInput(command: unknown, what: string): CommandInput | undefined {
  const [kind, body] = (isJsonObject(command) && Object.entries(command)[0]) || [''];
  if (!JSON_API_COMMAND.test(kind)) return undefined;
  const fields = isJsonObject(body) ? body : {};
  const text = (name: string): string => {
    const value = fields[name];
    if (typeof value === 'string') return value;
    throw inputError(`${what} has a ${kind} without a ${name}.`, `Give its ${name} as a string.`);
  };
  return {
    template: text('templateId'),
    choice: kind === 'CreateCommand' ? undefined : text('choice'),
    contractId: kind === 'ExerciseCommand' ? text('contractId') : undefined,
    payload: fields.createArguments,
    key: fields.contractKey,
    argument: fields.choiceArgument,
  };
}

/** The JSON API writes a template id as one string; the blob names the template too. */
function withoutTextualId(disclosed: JsonValue): JsonValue {
  if (!isJsonObject(disclosed) || typeof disclosed.templateId !== 'string') return disclosed;
  const { templateId: _templateId, ...rest } = disclosed;
  return rest;
}

function fromProtobufJson(json: JsonObject, what: string): Commands {
  try {
    return fromJson(CommandsSchema, json, READ_OPTIONS);
  } catch (error) {
    const cause = messageOf(error).replaceAll('com.daml.ledger.api.v2.', '').slice(0, 300);
    throw inputError(`${what} is not a Commands message: ${cause}.`, `Write it like ${EXAMPLE}.`);
  }
}

function isProtobufJson([name, value]: [string, JsonValue]): boolean {
  try {
    return (
      name === 'commands' || Boolean(fromJson(CommandsSchema, { [name]: value }, READ_OPTIONS))
    );
  } catch {
    return false;
  }
}

/** As in Canton, members that are not known are ignored. */
function fromJsonApi(json: JsonObject, what: string): Omit<CommandsFile, 'inputs'> {
  const members = Object.entries(json);
  const ofProtobuf = members.filter(isProtobufJson);
  const others = Object.fromEntries(members.filter((each) => !ofProtobuf.includes(each)));
  const commands = fromProtobufJson(Object.fromEntries(ofProtobuf), what);
  const request = create(PrepareSubmissionRequestSchema);
  const { minLedgerTime, maxRecordTime, hashingSchemeVersion } = others;
  try {
    readSomeMembers(PrepareSubmissionRequestSchema, request, {
      minLedgerTime,
      maxRecordTime,
      hashingSchemeVersion,
    });
    const keys = readSomeMembers(CommandsSchema, commands, others);
    const time = request.minLedgerTime?.time;
    if (time?.case) Object.assign(commands, { [time.case]: time.value });
    const scheme = request.hashingSchemeVersion;
    const preparing = {
      scheme: scheme && scheme in HashingSchemeVersion ? (scheme as HashingScheme) : undefined,
      maxRecordTime: request.maxRecordTime && microsOf(request.maxRecordTime),
    };
    return { commands, keys, preparing };
  } catch (error) {
    if (!(error instanceof MalformedJson)) throw error;
    throw inputError(
      `${what} is not a body of the JSON Ledger API: ${error.message}.`,
      'Correct that member, or leave it out.',
    );
  }
}

export function parseCommandsFile(json: unknown, what: string): CommandsFile {
  const given = commandsObject(json, what);
  const inputs = given.commands.map((command) => jsonApiInput(command, what));
  const envelope: JsonObject = {
    ...given,
    commands: given.commands.map((command, at) => (inputs[at] ? {} : command)),
  };
  if (Array.isArray(given.disclosedContracts)) {
    envelope.disclosedContracts = given.disclosedContracts.map(withoutTextualId);
  }
  if (inputs.some(Boolean)) return { ...fromJsonApi(envelope, what), inputs };
  return { commands: fromProtobufJson(envelope, what), inputs, keys: [], preparing: {} };
}

export interface PrepareOptions extends Task {
  /** Unless given, V3, or the scheme that the node asks for in its place. */
  scheme?: HashingScheme;
  /** Microseconds. The transaction is refused after this instant. */
  maxRecordTime?: bigint;
}
