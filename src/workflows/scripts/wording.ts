import type { TestFailure, TestFrame } from './reports';

/** `place` may shorten the path of a file on disk. */
export const frameText = (
  { name, packageName, path, line, file }: TestFrame,
  place: (file: string) => string = String,
): string =>
  `at ${name} (${path ? `${file ? place(file) : path}:${line}` : `${packageName}, no source`})`;

/** The message, then the stack from the innermost frame of the submission out to the test. */
export function failureText(
  { message, submissionStack, scriptStack }: TestFailure,
  place?: (file: string) => string,
): string {
  const lines = (frames: readonly TestFrame[]): string[] =>
    frames.map((frame) => `  ${frameText(frame, place)}`);
  const between = submissionStack.length > 0 && scriptStack.length > 0 ? ['submitted'] : [];
  return [message, ...lines(submissionStack), ...between, ...lines(scriptStack)].join('\n');
}
