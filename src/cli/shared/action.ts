import { InvalidArgumentError, type Command } from 'commander';
import { createInterface } from 'node:readline/promises';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { note, print, printJson } from './output';

export interface GlobalOptions {
  json?: boolean;
  network?: string;
}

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

/**
 * Wraps a command's body for commander's `.action()`. The body gets the invocation, then the
 * positional arguments. A body that prints as it goes returns nothing.
 */
export function action<Options = object, Args extends unknown[] = never[]>(
  body: (invocation: Invocation<Options>, ...args: Args) => Promise<Outcome | void>,
): (this: Command) => Promise<void> {
  return async function () {
    const options = this.optsWithGlobals() as Options & GlobalOptions;
    const interrupt = new AbortController();
    const abort = (): void => interrupt.abort();
    process.once('SIGINT', abort).once('SIGTERM', abort);
    let lastMessage = '';
    const progress = (message: string): void => {
      if (message !== lastMessage) note((lastMessage = message));
    };
    try {
      const invocation = { options, signal: interrupt.signal, progress };
      const outcome = await body(invocation, ...(this.processedArgs as Args));
      if (!outcome) return;
      if (options.json) printJson(outcome.json);
      else if (outcome.text) print(outcome.text);
      if (outcome.ok === false) process.exitCode = 1;
    } finally {
      process.off('SIGINT', abort).off('SIGTERM', abort);
    }
  };
}

/** The command of that name, made on first use, so that several files can add subcommands. */
export function group(parent: Command, name: string, description: string): Command {
  const existing = parent.commands.find((command) => command.name() === name);
  return existing ?? parent.command(name).description(description);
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

/** Parses an option that may be repeated. */
export const repeated = (value: string, previous: string[] = []): string[] => [...previous, value];

export function count(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(value);
}

export function offset(value: string): bigint {
  if (!/^\d{1,18}$/.test(value)) throw new InvalidArgumentError('An offset is a whole number.');
  return BigInt(value);
}
