// Watches and conditions: names, field paths, literals, comparisons, `&&`, `||` and `not`.
import { childrenOf, Numeric, showValue, type DamlValue, type Variable } from '../core/daml/engine';
import { compareValues } from '../core/daml/engine/compare';
import { inputError, messageOf, type WorkbenchError } from '../core/errors';
import { hintOf } from '../core/text';
import { tryInstant } from '../core/time';
import { partsOf, summaryOf } from './variables';

export type Expression = (variables: readonly Variable[]) => DamlValue;

/** A constructor's name, as in `status == Open`. */
class Tag {
  constructor(readonly name: string) {}
}

type Operand = (variables: readonly Variable[]) => DamlValue | Tag;

const MAX_LENGTH = 1000;
const LEXEME =
  /"(?:[^"\\]|\\.)*"|'[^']*'|-?\d+(?:\.\d+)?|[\p{L}_][\p{L}\p{N}_']*|[=/!<>]=|&&|\|\||\S/gu;

const COMPARISONS: Record<string, (order: number) => boolean> = {
  '==': (order) => order === 0,
  '/=': (order) => order !== 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

const sign = <T>(a: T, b: T): number => (a < b ? -1 : Number(a > b));

const textOf = (value: DamlValue | Tag): string =>
  value instanceof Tag ? value.name : summaryOf(value);

function asNumber(value: DamlValue | Tag): Numeric | undefined {
  if (typeof value === 'bigint') return new Numeric(value, 0);
  return value instanceof Numeric ? value : undefined;
}

/** Text stands for a party by its name or id, and for a time, a date or a contract id. */
function compareWithText(value: DamlValue, text: string): number | undefined {
  if (typeof value === 'string') return sign(value, text);
  if (typeof value !== 'object') return undefined;
  switch (value?.kind) {
    case 'party':
      return sign(text.includes('::') ? value.id : hintOf(value.id), text);
    case 'timestamp': {
      const micros = tryInstant(text);
      return micros === undefined ? undefined : sign(value.micros, micros);
    }
    case 'contractId':
    case 'date':
      return sign(showValue(value), text);
    default:
      return undefined;
  }
}

function compare(a: DamlValue | Tag, b: DamlValue | Tag): number {
  const [x, y] = [asNumber(a), asNumber(b)];
  if (x && y) return sign(x.unscaled * 10n ** BigInt(y.scale), y.unscaled * 10n ** BigInt(x.scale));
  if (a instanceof Tag || b instanceof Tag)
    return sign(textOf(a).split(' ')[0], textOf(b).split(' ')[0]);
  const order =
    typeof b === 'string'
      ? compareWithText(a, b)
      : typeof a === 'string'
        ? compareWithText(b, a)
        : undefined;
  if (order !== undefined) return typeof b === 'string' ? order : -order;
  if (typeof a !== typeof b || (a as { kind?: string })?.kind !== (b as { kind?: string })?.kind) {
    throw inputError(`${textOf(a)} cannot be compared with ${textOf(b)}.`);
  }
  return compareValues(a, b);
}

function asValue(operand: DamlValue | Tag): DamlValue {
  if (operand instanceof Tag) throw inputError(`${operand.name} is not a variable.`);
  return operand;
}

function asBoolean(operand: DamlValue | Tag): boolean {
  if (typeof operand !== 'boolean') throw inputError(`${textOf(operand)} is not True or False.`);
  return operand;
}

function partOf(whole: DamlValue, name: string): DamlValue {
  const found = [...partsOf(whole), ...childrenOf(whole)].find((part) => part.name === name);
  if (!found) throw inputError(`${summaryOf(whole)} has no ${name}.`);
  return found.value;
}

class Parser {
  private at = 0;
  private readonly lexemes: string[];

  constructor(private readonly source: string) {
    this.lexemes = source.match(LEXEME) ?? [];
  }

  private unreadable(): WorkbenchError {
    const found = this.lexemes[this.at];
    return inputError(
      `"${this.source}" cannot be read ${found ? `at ${found}` : 'to its end'}.`,
      'Use names, field paths, literals, comparisons, &&, || and not.',
    );
  }

  private take(lexeme: string): boolean {
    if (this.lexemes[this.at] !== lexeme) return false;
    this.at++;
    return true;
  }

  private expect(lexeme: string): void {
    if (!this.take(lexeme)) throw this.unreadable();
  }

  whole(): Operand {
    const result = this.disjunction();
    if (this.at < this.lexemes.length) throw this.unreadable();
    return result;
  }

  private disjunction(): Operand {
    const left = this.conjunction();
    if (!this.take('||')) return left;
    const right = this.disjunction();
    return (variables) => asBoolean(left(variables)) || asBoolean(right(variables));
  }

  private conjunction(): Operand {
    const left = this.comparison();
    if (!this.take('&&')) return left;
    const right = this.conjunction();
    return (variables) => asBoolean(left(variables)) && asBoolean(right(variables));
  }

  private comparison(): Operand {
    const left = this.path();
    if (!Object.hasOwn(COMPARISONS, this.lexemes[this.at])) return left;
    const holds = COMPARISONS[this.lexemes[this.at++]];
    const right = this.path();
    return (variables) => holds(compare(left(variables), right(variables)));
  }

  private path(): Operand {
    let operand = this.atom();
    for (;;) {
      const isIndex = this.take('[');
      if (!isIndex && !this.take('.')) return operand;
      if (this.at === this.lexemes.length) throw this.unreadable();
      const [whole, name] = [operand, this.lexemes[this.at++]];
      if (isIndex) this.expect(']');
      operand = (variables) => partOf(asValue(whole(variables)), name);
    }
  }

  private atom(): Operand {
    if (this.take('(')) {
      const inner = this.disjunction();
      this.expect(')');
      return inner;
    }
    if (this.take('not')) {
      const inner = this.path();
      return (variables) => !asBoolean(inner(variables));
    }
    const lexeme = this.lexemes[this.at] ?? '';
    if (!/^(?:["'].|-?\d|[\p{L}_])/u.test(lexeme)) throw this.unreadable();
    this.at++;
    const literal = literalOf(lexeme);
    if (literal !== undefined) return () => literal;
    return (variables) => {
      const found = variables.find(({ name }) => name === lexeme);
      if (!found) throw inputError(`${lexeme} is not in scope here.`);
      return found.value;
    };
  }
}

function literalOf(lexeme: string): DamlValue | Tag | undefined {
  if (/^["']/.test(lexeme)) return lexeme.slice(1, -1).replace(/\\(["\\])/g, '$1');
  if (lexeme === 'True' || lexeme === 'False') return lexeme === 'True';
  if (/^\p{Lu}/u.test(lexeme)) return new Tag(lexeme);
  if (!/^-?\d/.test(lexeme)) return undefined;
  const [whole, places] = lexeme.split('.');
  return places ? new Numeric(BigInt(whole + places), places.length) : BigInt(whole);
}

export function parseExpression(source: string): Expression {
  if (source.length > MAX_LENGTH) {
    throw inputError(`The expression is longer than the limit of ${MAX_LENGTH} characters.`);
  }
  const operand = new Parser(source.trim()).whole();
  return (variables) => asValue(operand(variables));
}

export function parseCondition(source: string): (variables: readonly Variable[]) => boolean {
  const expression = parseExpression(source);
  return (variables) => asBoolean(expression(variables));
}

/** A log point's text, with each `{expression}` replaced by its value, or by why it has none. */
export function parseMessage(source: string): (variables: readonly Variable[]) => string {
  const parts = source
    .split(/\{([^{}]+)\}/)
    .map((part, at) => (at % 2 ? parseExpression(part) : part));
  const show = (part: string | Expression, variables: readonly Variable[]): string => {
    try {
      const value = typeof part === 'string' ? part : part(variables);
      return typeof value === 'string' ? value : summaryOf(value);
    } catch (error) {
      return `<${messageOf(error)}>`;
    }
  };
  return (variables) => parts.map((part) => show(part, variables)).join('');
}
