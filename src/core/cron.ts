// Canton's schedules are Quartz cron expressions, read in UTC.
import { Cron } from 'croner';
import cronstrue from 'cronstrue';
import { inputError, messageOf } from './errors';
import { plural } from './text';

const EXAMPLE = '"0 0 8 ? * SAT" is each Saturday at 08:00 UTC';
const MAX_LENGTH = 500;

const refusal = (expression: string, cause: string): Error =>
  inputError(
    `The schedule "${expression.slice(0, 80)}" ${cause}`,
    `Write second, minute, hour, day of month, month and day of week: ${EXAMPLE}.`,
  );

/** Checks what sets Quartz apart from Unix cron, and returns the fields. */
export function cronFields(expression: string): string[] {
  if (expression.length > MAX_LENGTH) {
    throw refusal(expression, `is longer than ${MAX_LENGTH} characters.`);
  }
  const fields = expression.trim().split(/\s+/);
  if (fields.length !== 6 && fields.length !== 7) {
    const count = plural(fields.length, 'field');
    throw refusal(expression, `has ${count}, but Quartz cron has 6, or 7 with a year.`);
  }
  if ((fields[3] === '?') === (fields[5] === '?')) {
    throw refusal(expression, 'needs "?" in exactly one of day of month and day of week.');
  }
  // Quartz reads "/5" as "*/5".
  return fields.map((field) => field.replace(/^(?=\/)/, '*'));
}

function parse(expression: string): Cron {
  const pattern = cronFields(expression).join(' ').replace('?', '*');
  try {
    return new Cron(pattern, { utcOffset: 0, alternativeWeekdays: true, sloppyRanges: true });
  } catch (error) {
    const cause = messageOf(error).replace(/^CronPattern: /, '');
    throw refusal(expression, `cannot be read here: ${cause}`);
  }
}

export function cronInWords(expression: string): string {
  const options = { dayOfWeekStartIndexZero: false, use24HourTimeFormat: true };
  return `${cronstrue.toString(cronFields(expression).join(' '), options)} (UTC)`;
}

/** The next runs after an instant, in microseconds. Throws, with the cause, on a bad expression. */
export function nextRuns(expression: string, after: bigint, count: number): bigint[] {
  const runs = parse(expression).nextRuns(count, new Date(Number(after / 1000n)));
  return runs.map((run) => BigInt(run.getTime()) * 1000n);
}
