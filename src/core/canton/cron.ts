// Canton's schedules are Quartz cron expressions, read in UTC.
import { Cron } from 'croner';
import cronstrue from 'cronstrue';
import { inputError, messageOf } from '../base/errors';
import { plural } from '../base/words';

const EXAMPLE = '"0 0 8 ? * SAT" is each Saturday at 08:00 UTC';
const MAX_LENGTH = 500;
const DAY_MS = 86_400_000;
const BEFORE_LAST = /^L-([12]?\d|30)(W?)$/i;
const MONTHS_SEARCHED = 120;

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

const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');

/** The fields whose ranges may wrap around, in order. */
const CYCLES: { first: number; length: number; names?: string[] }[] = [
  { first: 0, length: 60 },
  { first: 0, length: 60 },
  { first: 0, length: 24 },
  { first: 1, length: 31 },
  { first: 1, length: 12, names: MONTHS },
  { first: 1, length: 7, names: WEEKDAYS },
];

/** Writes out a range that wraps around, such as the hours `22-2`, which croner does not read. */
function unwrapped(field: string, position: number): string {
  if (position >= CYCLES.length) return field;
  const { first, length, names = [] } = CYCLES[position];
  const valueOf = (text: string): number => names.indexOf(text.toUpperCase()) + 1 || Number(text);
  return field.replace(/(?<=^|,)(\w+)-(\w+)(?:\/([1-9]\d*))?(?=,|$)/g, (range, a, b, step = 1) => {
    const [from, to] = [valueOf(a), valueOf(b)];
    if (!(first <= to && to < from && from < first + length)) return range;
    const values: number[] = [];
    for (let at = from; at <= to + length; at += Number(step)) {
      values.push(((at - first) % length) + first);
    }
    return values.join(',');
  });
}

function parse(expression: string, fields: string[]): Cron {
  const pattern = fields.map(unwrapped).join(' ').replace('?', '*');
  try {
    return new Cron(pattern, { utcOffset: 0, alternativeWeekdays: true, sloppyRanges: true });
  } catch (error) {
    const cause = messageOf(error).replace(/^CronPattern: /, '');
    throw refusal(expression, `cannot be read here: ${cause}`);
  }
}

/** The start of the day that `L-3` or `L-3W` names in a month, unless the month is too short. */
function dayBeforeLast(
  year: number,
  month: number,
  back: number,
  weekday: boolean,
): number | undefined {
  const last = new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  let day = last - back;
  if (day < 1) return undefined;
  const dayOfWeek = new Date(Date.UTC(year, month, day)).getUTCDay();
  // The nearest weekday lies in the same month.
  if (weekday && dayOfWeek === 6) day += day === 1 ? 2 : -1;
  if (weekday && dayOfWeek === 0) day += day === last ? -2 : 1;
  return Date.UTC(year, month, day);
}

/** For a day counted from the month's end, which croner does not read: `daily` has every day. */
function runsBeforeLast(
  daily: Cron,
  after: Date,
  count: number,
  back: number,
  weekday: boolean,
): Date[] {
  const runs: Date[] = [];
  for (let ahead = 0; ahead < MONTHS_SEARCHED && runs.length < count; ahead++) {
    const day = dayBeforeLast(after.getUTCFullYear(), after.getUTCMonth() + ahead, back, weekday);
    if (day === undefined) continue;
    const next = daily.nextRuns(count, new Date(Math.max(day - 1000, after.getTime())));
    runs.push(...next.filter((run) => run.getTime() < day + DAY_MS));
  }
  return runs.slice(0, count);
}

export function cronInWords(expression: string): string {
  const options = { dayOfWeekStartIndexZero: false, use24HourTimeFormat: true };
  const fields = cronFields(expression);
  // cronstrue reads L-3, but not L-3W.
  const [, back, weekday] = BEFORE_LAST.exec(fields[3]) ?? [];
  const words = cronstrue.toString(
    (back ? fields.with(3, `L-${back}`) : fields).join(' '),
    options,
  );
  return `${words}${weekday ? ', or the nearest weekday' : ''} (UTC)`;
}

/** The next runs after an instant, in microseconds. Throws, with the cause, on a bad expression. */
export function nextRuns(expression: string, after: bigint, count: number): bigint[] {
  const fields = cronFields(expression);
  const from = new Date(Number(after / 1000n));
  const [, back, weekday] = BEFORE_LAST.exec(fields[3]) ?? [];
  const runs = back
    ? runsBeforeLast(parse(expression, fields.with(3, '*')), from, count, Number(back), !!weekday)
    : parse(expression, fields).nextRuns(count, from);
  return runs.map((run) => BigInt(run.getTime()) * 1000n);
}
