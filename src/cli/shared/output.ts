import { describeError, WorkbenchError, type ErrorDescription } from '../../core/base/errors';
import { toJsonText } from '../../core/base/json';

export { table } from '../../core/base/table';

/** Ledger data is other people's text: it must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`);

export const printJson = (value: unknown): void =>
  void process.stdout.write(`${toJsonText(value, 2)}\n`);

/** To stderr, which `--json` leaves free for people. */
export const note = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

export const indent = (text: string): string => text.replace(/^/gm, '  ');

export const withWarnings = (text: string, warnings: string[] = []): string =>
  [text, ...warnings.map((warning) => `warning: ${warning}`)].join('\n');

export function errorText(error: ErrorDescription): string {
  const { message, damlStack, wayOut, status, code, traceId, commandId } = error;
  const origin = status && `(${code}${traceId ? `, trace id ${traceId}` : ''})`;
  const replay =
    commandId && damlStack && `Its command id, for \`tx replay\` or the debugger, is ${commandId}`;
  return [message, damlStack && indent(damlStack), wayOut, replay, origin]
    .filter(Boolean)
    .join('\n');
}

export function reportError(error: unknown, json: boolean): void {
  const description = describeError(error);
  note(`error: ${errorText(description)}`);
  if (process.env.CANTON_WORKBENCH_DEBUG && error instanceof Error) note(error.stack ?? '');
  if (json) printJson({ error: description });
  process.exitCode = error instanceof WorkbenchError && error.kind === 'input' ? 2 : 1;
}
