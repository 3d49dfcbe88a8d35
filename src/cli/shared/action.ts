import type { CommandUnknownOpts } from '@commander-js/extra-typings';
import { createInterface } from 'node:readline/promises';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { note, print, printJson } from './output';
import type { Declaration, GlobalOptions, OptionsOf } from './program';

/** What a command has to say: `json` for programs, `text` for people. */
export interface Outcome {
  json: unknown;
  text: string;
  /** False exits with 1: refused, rejected or not verified. */
  ok?: boolean;
}

/** Its signal is Ctrl+C, and its progress goes to stderr. */
export interface Invocation<Options> extends Required<Task> {
  options: Options & GlobalOptions;
}

/** What a command does. One that prints as it goes returns nothing. */
export type Action<Declared extends Declaration> = (
  invocation: Invocation<OptionsOf<Declared>>,
  ...args: Declared['processedArgs']
) => Promise<Outcome | void>;

async function perform(
  body: Action<CommandUnknownOpts>,
  command: CommandUnknownOpts,
): Promise<void> {
  const options = command.optsWithGlobals();
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  process.once('SIGINT', abort).once('SIGTERM', abort);
  let lastMessage = '';
  const progress = (message: string): void => {
    if (message !== lastMessage) note((lastMessage = message));
  };
  try {
    const outcome = await body(
      { options, signal: interrupt.signal, progress },
      ...command.processedArgs,
    );
    if (!outcome) return;
    if (options.json) printJson(outcome.json);
    else if (outcome.text) print(outcome.text);
    if (outcome.ok === false) process.exitCode = 1;
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort);
  }
}

/** Gives each command the action of the same name, from a module that loads only when one runs. */
export function bind<Commands extends Record<keyof Commands, Declaration>>(
  commands: Commands,
  load: () => Promise<{ [Name in keyof NoInfer<Commands>]: Action<Commands[Name]> }>,
): void {
  // The signature has matched each action with its command.
  const actions = load as () => Promise<Record<string, Action<CommandUnknownOpts>>>;
  for (const [name, command] of Object.entries(commands) as [string, CommandUnknownOpts][]) {
    command.action(async () => perform((await actions())[name], command));
  }
}

/** Asks on a terminal unless `yes`. With `answer`, the user must type exactly that. */
export async function confirm(question: string, yes?: boolean, answer?: string): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY)
    throw inputError(question, 'Nothing was changed. Add --yes to confirm.');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  note(question);
  const typed = await terminal.question(answer ? `Type ${answer} to go on: ` : 'Go on? [y/N] ');
  terminal.close();
  if (answer ? typed.trim() !== answer : !/^y(es)?$/i.test(typed.trim())) {
    throw new WorkbenchError('Not confirmed; nothing was changed.');
  }
}
