import { CommandsSchema, type Commands } from '#proto/ledger';
import { isJsonObject } from '../../core/base/json';
import { shellWord } from '../../core/base/shell';
import type { Task } from '../../core/base/task';
import type { Participant } from '../../core/client';
import { writeWithValues } from '../packages';
import { completeCommands } from '../transactions';
import { curlFlags, jsonApiOf } from './json-api';

/** Each with the members that Canton asks for even where they are empty. */
const ACTIONS = {
  submit: { path: '/v2/commands/submit-and-wait', required: [] as string[] },
  prepare: {
    path: '/v2/interactive-submission/prepare',
    required: ['synchronizerId', 'packageIdSelectionPreference'],
  },
};

export interface CurlOptions extends Task {
  /** Commands of an external party can only be prepared. */
  action?: keyof typeof ACTIONS;
}

const isUnset = (value: unknown): boolean =>
  value === null ||
  value === '' ||
  (Array.isArray(value) && value.length === 0) ||
  (isJsonObject(value) && 'Empty' in value);

/** What JSON leaves as it is, and a terminal would obey or hide. */
const UNSEEN = /[\u007f-\u009f\p{Cf}\p{Zl}\p{Zp}]/gu;

const escaped = (character: string): string =>
  character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** The command, for a POSIX shell. It has a command id, so a second run is refused as a duplicate. */
export async function commandAsCurl(
  participant: Participant,
  given: Commands,
  { action = 'submit', ...task }: CurlOptions = {},
): Promise<string> {
  const { path, required } = ACTIONS[action];
  const url = jsonApiOf(participant) + path;
  const commands = completeCommands(participant, given);
  const whole = await writeWithValues(participant, CommandsSchema, commands, task);
  const members = Object.entries(JSON.parse(whole) as object).filter(
    ([name, value]) => required.includes(name) || !isUnset(value),
  );
  // The shell expands nothing in a quoted here-document, and no line of JSON is a bare word.
  return [
    `curl ${shellWord(url)} \\`,
    `  ${curlFlags(participant)} \\`,
    `  -H 'Content-Type: application/json' --data-binary @- <<'JSON'`,
    JSON.stringify(Object.fromEntries(members), null, 2).replace(UNSEEN, escaped),
    'JSON',
    '',
  ].join('\n');
}
