import * as z from 'zod/mini';
// Through `z.core`, it would bring all of zod and its translations into the bundle.
import { toDotPath } from 'zod/v4/core';
import en from 'zod/v4/locales/en.js';
import { inputError } from '../../core/base/errors';
import { plural } from '../../core/base/words';

const MAX_PROBLEMS = 5;
const { localeError } = en();

const UNITS: Record<string, string> = { string: 'character', array: 'item' };

/** The library's English, but for bounds, which it writes as formulas. */
const english: z.core.$ZodErrorMap = (issue) => {
  if ((issue.code !== 'too_big' && issue.code !== 'too_small') || issue.inclusive === false) {
    return localeError(issue);
  }
  const [side, bound] =
    issue.code === 'too_big' ? ['most', issue.maximum] : ['least', issue.minimum];
  const unit = UNITS[issue.origin];
  return `Give at ${side} ${unit ? plural(bound, unit) : bound}`;
};

/** Adds the sentence that an editor shows for a field. */
export const described = <Schema extends z.ZodMiniType>(text: string, schema: Schema): Schema =>
  schema.check(z.describe(text));

function problemOf(issue: z.core.$ZodIssue, above: PropertyKey[] = []): string {
  const path = [...above, ...issue.path];
  if (issue.code === 'invalid_union') {
    // Of a short and a long form, the one whose type the value has is the one that was meant.
    const meant = issue.errors.find(
      ([first]) => first.code !== 'invalid_type' || first.path.length > 0,
    );
    if (meant) return problemOf(meant[0], path);
  }
  const place = toDotPath(path);
  const message = issue.code === 'invalid_key' ? issue.issues[0].message : issue.message;
  return `${place ? `${place}: ` : ''}${message}`.slice(0, 300);
}

/** Parses, or names each wrong field in one error. */
export function validated<Schema extends z.ZodMiniType>(
  schema: Schema,
  value: unknown,
  what: string,
  wayOut = 'Correct it and try again.',
): z.output<Schema> {
  const result = z.safeParse(schema, value, { error: english });
  if (result.success) return result.data;
  const problems = result.error.issues.slice(0, MAX_PROBLEMS).map((issue) => problemOf(issue));
  throw inputError(`${what} is not valid. ${problems.join('; ')}.`, wayOut);
}
