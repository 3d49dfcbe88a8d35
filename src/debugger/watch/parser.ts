// Reads a watch: names, field paths, literals, constructors, arithmetic, comparisons and logic.
import { childrenOf, ContractId, listOf, Numeric } from '../../daml/engine';
import type { DamlValue, Variable } from '../../daml/engine';
import { MAX_DIGITS, rescale } from '../../daml/engine/runtime/numeric';
import { inputError, type WorkbenchError } from '../../core/base/errors';
import { DECIMAL_SCALE, partsOf, summaryOf } from './summary';
import { calculate, type Operator } from './arithmetic';
import { compare } from './compare';
import { constructed, recordOf, tupleOf } from './constructors';

export interface Environment {
  variables: readonly Variable[];
  /** Throws where the contract is not at hand. */
  payloadOf(contractId: string): DamlValue;
}

export type Expression = (environment: Environment) => DamlValue;

const LEXEME =
  /"(?:[^"\\]|\\.)*"|'[^']*'|\d+(?:\.\d+)?|[\p{L}_][\p{L}\p{N}_']*|[=/!<>]=|&&|\|\||\S/gu;
const BEGINS_ATOM = /^(?:["'].|[\d([\p{L}_])/u;

const COMPARISONS: Record<string, (order: number) => boolean> = {
  '==': (order) => order === 0,
  '/=': (order) => order !== 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export function asBoolean(value: DamlValue): boolean {
  if (typeof value !== 'boolean') throw inputError(`${summaryOf(value)} is not True or False.`);
  return value;
}

function partOf(value: DamlValue, name: string, environment: Environment): DamlValue {
  const whole = value instanceof ContractId ? environment.payloadOf(value.id) : value;
  const found = [...partsOf(whole), ...childrenOf(whole)].find((part) => part.name === name);
  if (!found) throw inputError(`${summaryOf(whole)} has no ${name}.`);
  return found.value;
}

const isConstructor = (lexeme = ''): boolean =>
  /^\p{Lu}/u.test(lexeme) && !/^(?:True|False)$/.test(lexeme);

function literalOf(lexeme: string): DamlValue | undefined {
  if (/^["']/.test(lexeme)) return lexeme.slice(1, -1).replace(/\\(["\\])/g, '$1');
  if (lexeme === 'True' || lexeme === 'False') return lexeme === 'True';
  if (isConstructor(lexeme)) return constructed(lexeme);
  if (!/^\d/.test(lexeme)) return undefined;
  const [whole, places] = lexeme.split('.');
  if (!places) return BigInt(whole);
  if (places.length >= MAX_DIGITS)
    throw inputError(`${lexeme} has more places than a Numeric can.`);
  const exact = new Numeric(BigInt(whole + places), places.length);
  return rescale(exact, DECIMAL_SCALE) ?? exact;
}

export class Parser {
  private at = 0;
  private readonly lexemes: string[];

  constructor(private readonly source: string) {
    this.lexemes = source.match(LEXEME) ?? [];
  }

  private get next(): string {
    return this.lexemes[this.at] ?? '';
  }

  private unreadable(): WorkbenchError {
    return inputError(
      `"${this.source}" cannot be read ${this.next ? `at ${this.next}` : 'to its end'}.`,
      'Use names, field paths, literals, constructors, arithmetic, comparisons, &&, || and not.',
    );
  }

  private take<T extends string>(...lexemes: T[]): T | undefined {
    const found = lexemes.find((lexeme) => lexeme === this.next);
    if (found) this.at++;
    return found;
  }

  private expect(lexeme: string): void {
    if (!this.take(lexeme)) throw this.unreadable();
  }

  private takeAny(): string {
    if (!this.next) throw this.unreadable();
    return this.lexemes[this.at++];
  }

  private listUpTo<T>(close: string, item: () => T): T[] {
    if (this.take(close)) return [];
    const items = [item()];
    while (this.take(',')) items.push(item());
    this.expect(close);
    return items;
  }

  whole(): Expression {
    const result = this.disjunction();
    if (this.next) throw this.unreadable();
    return result;
  }

  private disjunction(): Expression {
    const left = this.conjunction();
    if (!this.take('||')) return left;
    const right = this.disjunction();
    return (within) => asBoolean(left(within)) || asBoolean(right(within));
  }

  private conjunction(): Expression {
    const left = this.comparison();
    if (!this.take('&&')) return left;
    const right = this.conjunction();
    return (within) => asBoolean(left(within)) && asBoolean(right(within));
  }

  private comparison(): Expression {
    const left = this.sum();
    const operator = this.take(...Object.keys(COMPARISONS));
    if (!operator) return left;
    const right = this.sum();
    return (within) => COMPARISONS[operator](compare(left(within), right(within)));
  }

  private sum(): Expression {
    return this.leftToRight(['+', '-'], () =>
      this.leftToRight(['*', '/', '%'], () => this.application()),
    );
  }

  private leftToRight(operators: Operator[], operand: () => Expression): Expression {
    let result = operand();
    for (;;) {
      const operator = this.take(...operators);
      if (!operator) return result;
      const [left, right] = [result, operand()];
      result = (within) => calculate(operator, left(within), right(within));
    }
  }

  private application(): Expression {
    const prefix = this.take('-', 'not');
    if (prefix) {
      const inner = this.application();
      return (within) =>
        prefix === '-' ? calculate('-', 0n, inner(within)) : !asBoolean(inner(within));
    }
    if (!isConstructor(this.next)) return this.path();
    const name = this.takeAny();
    if (this.take('{'))
      return this.record(
        name,
        this.listUpTo('}', () => this.field()),
      );
    if (this.take('with')) {
      const fields = [this.field()];
      while (this.take(';')) fields.push(this.field());
      return this.record(name, fields);
    }
    const argument = BEGINS_ATOM.test(this.next) ? this.path() : undefined;
    return (within) => constructed(name, argument?.(within));
  }

  private field(): [name: string, value: Expression] {
    const name = this.takeAny();
    this.expect('=');
    return [name, this.disjunction()];
  }

  private record(constructor: string, fields: [string, Expression][]): Expression {
    return (within) =>
      recordOf(
        constructor,
        fields.map(([name, value]) => ({ name, value: value(within) })),
      );
  }

  private path(): Expression {
    let result = this.atom();
    for (;;) {
      const opening = this.take('[', '.');
      if (!opening) return result;
      const [whole, name] = [result, (this.take('-') ?? '') + this.takeAny()];
      if (opening === '[') this.expect(']');
      result = (within) => partOf(whole(within), name, within);
    }
  }

  private atom(): Expression {
    if (!BEGINS_ATOM.test(this.next)) throw this.unreadable();
    const lexeme = this.takeAny();
    if (lexeme === '(' || lexeme === '[') {
      const items = this.listUpTo(lexeme === '(' ? ')' : ']', () => this.disjunction());
      if (lexeme === '(' && items.length < 2) return items[0] ?? ((): DamlValue => null);
      return (within) => (lexeme === '(' ? tupleOf : listOf)(items.map((item) => item(within)));
    }
    const literal = literalOf(lexeme);
    if (literal !== undefined) return () => literal;
    return ({ variables }) => {
      const found = variables.find(({ name }) => name === lexeme);
      if (!found) throw inputError(`${lexeme} is not in scope here.`);
      return found.value;
    };
  }
}
