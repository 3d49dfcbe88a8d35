// Watches, conditions and log points.
import { inputError, messageOf } from '../../core/base/errors';
import { summaryOf } from './summary';
import { isBareConstructor } from './constructors';
import { asBoolean, Parser, type Environment, type Expression } from './parser';

export type { Environment };

const MAX_LENGTH = 1000;

export function parseExpression(source: string): Expression {
  if (source.length > MAX_LENGTH) {
    throw inputError(`The expression is longer than the limit of ${MAX_LENGTH} characters.`);
  }
  const expression = new Parser(source.trim()).whole();
  return (environment) => {
    const value = expression(environment);
    // Otherwise a hover over any type's name would show that name.
    if (isBareConstructor(value)) throw inputError(`${summaryOf(value)} is not a variable.`);
    return value;
  };
}

export function parseCondition(source: string): (environment: Environment) => boolean {
  const expression = parseExpression(source);
  return (environment) => asBoolean(expression(environment));
}

/** A log point's text, with each `{expression}` replaced by its value, or by why it has none. */
export function parseMessage(source: string): (environment: Environment) => string {
  const parts = source
    .split(/\{([^{}]+)\}/)
    .map((part, at) => (at % 2 ? parseExpression(part) : part));
  const show = (part: string | Expression, environment: Environment): string => {
    try {
      const value = typeof part === 'string' ? part : part(environment);
      return typeof value === 'string' ? value : summaryOf(value);
    } catch (error) {
      return `<${messageOf(error)}>`;
    }
  };
  return (environment) => parts.map((part) => show(part, environment)).join('');
}
