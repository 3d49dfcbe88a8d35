import type { Alternative, Binding, Expr, FieldExpr, Literal, Pattern } from './ast';
import { BUILTINS, DEVELOPMENT_BUILTINS, FAILURE_CATEGORIES } from './builtins';
import { TypeDecoder } from './decode-types';
import { InternedTable, namesByNumber } from './interned';
import {
  EXPRESSION_LAYOUTS,
  PATTERN_LAYOUTS,
  UPDATE_LAYOUTS,
  type Layout,
  type Sort,
} from './layouts';
import { damaged, type Message } from './wire';

const BUILTIN_NAMES = namesByNumber(BUILTINS);
const DEVELOPMENT_BUILTIN_NAMES = namesByNumber(DEVELOPMENT_BUILTINS);
const DEVELOPMENT_EXPRESSIONS = namesByNumber({
  choiceController: 1001,
  choiceObserver: 1002,
  experimental: 9999,
});

interface Shape {
  kind: string;
  slots: { key: string; field: number; sort: Sort }[];
}

const shapesByNumber = (layouts: object): Map<number, Shape> =>
  new Map(
    Object.entries(layouts as Record<string, Layout>).map(([kind, [number, slots]]) => [
      number,
      { kind, slots: Object.entries(slots).map(([key, [field, sort]]) => ({ key, field, sort })) },
    ]),
  );

const EXPRESSIONS = shapesByNumber(EXPRESSION_LAYOUTS);
const UPDATES = shapesByNumber(UPDATE_LAYOUTS);
const PATTERNS = shapesByNumber(PATTERN_LAYOUTS);

const CONSTANTS: (Literal & Pattern)[] = [
  { kind: 'unit' },
  { kind: 'bool', value: false },
  { kind: 'bool', value: true },
];

const unsupported = (name: string): Expr => ({ kind: 'unsupported', name });

function constant(number: number): Literal & Pattern {
  if (!CONSTANTS[number]) throw damaged(`it holds an unknown constant (${number})`);
  return CONSTANTS[number];
}

function builtin(number: number): Expr {
  const name = BUILTIN_NAMES.get(number);
  if (name) return { kind: 'builtin', name };
  return unsupported(DEVELOPMENT_BUILTIN_NAMES.get(number) ?? `builtin ${number}`);
}

export class ExpressionDecoder extends TypeDecoder {
  private readonly exprs: InternedTable<Expr>;

  constructor(packageId: string, pkg: Message) {
    super(packageId, pkg);
    this.exprs = new InternedTable('expression', pkg, 7, (at) => this.expr(pkg.messageAt(at)));
  }

  readonly expr = (m: Message): Expr => {
    const field = m.choice(1);
    const shape = EXPRESSIONS.get(field);
    const expr = shape ? this.node<Expr>(shape, m.message(field)) : this.irregular(m, field);
    const location = this.location(m, 1);
    return location ? { kind: 'located', location, expr } : expr;
  };

  private irregular(m: Message, field: number): Expr {
    switch (field) {
      case 0:
        throw damaged('an expression is empty');
      case 2:
        return { kind: 'var', name: this.text(m, 2) };
      case 3:
        return { kind: 'value', ref: this.ref(m.message(3)) };
      case 4:
        return builtin(m.uint(4));
      case 5:
        return constant(m.uint(5));
      case 6:
        return this.literal(m.message(6));
      case 23:
        return this.update(m.message(23));
      case 29:
        return { kind: 'typeRep', type: this.type(m.message(29)) };
      case 44:
        return this.exprs.at(m.uint(44), m.depth);
      default:
        return unsupported(DEVELOPMENT_EXPRESSIONS.get(field) ?? `expression ${field}`);
    }
  }

  private literal(m: Message): Expr {
    const field = m.choice();
    switch (field) {
      case 1:
        return { kind: 'int64', value: m.sint64(1) };
      case 2:
        return { kind: 'timestamp', value: m.sfixed64(2) };
      case 3: {
        const value = this.text(m, 3);
        if (!/^-?\d{1,39}\.\d{0,37}$/.test(value)) throw damaged('a decimal is malformed');
        return { kind: 'numeric', value };
      }
      case 4:
        return { kind: 'text', value: this.text(m, 4) };
      case 5:
        return { kind: 'date', value: m.int32(5) };
      case 6: {
        const value = FAILURE_CATEGORIES[m.uint(6)];
        return value ? { kind: 'failureCategory', value } : unsupported(`category ${m.uint(6)}`);
      }
      default:
        return unsupported(field === 1001 ? 'RoundingMode' : `literal ${field}`);
    }
  }

  private update(m: Message): Expr {
    const field = m.choice();
    if (field === 15) return { kind: 'ledgerTimeLt', time: this.expr(m.message(15)) };
    const shape = UPDATES.get(field);
    return shape ? this.node(shape, m.message(field)) : unsupported(`update ${field}`);
  }

  private node<Node>({ kind, slots }: Shape, m: Message): Node {
    const node: Record<string, unknown> = { kind };
    for (const { key, field, sort } of slots) {
      if (sort === 'con') {
        const con = m.message(field);
        node.ref = this.ref(con.message(1));
        node.typeArgs = con.messages(2, this.type);
      } else node[key] = this.slot(m, field, sort);
    }
    return node as Node;
  }

  private slot(m: Message, field: number, sort: Exclude<Sort, 'con'>): unknown {
    switch (sort) {
      case 'expr':
        return this.expr(m.message(field));
      case 'optionalExpr':
        return m.has(field) ? this.expr(m.message(field)) : undefined;
      case 'exprs':
        return m.messages(field, this.expr);
      case 'type':
        return this.type(m.message(field));
      case 'types':
        return m.messages(field, this.type);
      case 'text':
        return this.text(m, field);
      case 'ref':
        return this.ref(m.message(field));
      case 'fields':
        return m.messages(field, this.field);
      case 'bindings':
        return m.messages(field, this.binding);
      case 'params':
        return m.messages(field, this.typed);
      case 'typeVars':
        return m.messages(field, this.typeVar);
      case 'alternatives':
        return m.messages(field, this.alternative);
    }
  }

  private readonly field = (m: Message): FieldExpr => ({
    name: this.text(m, 3),
    expr: this.expr(m.message(2)),
  });

  private readonly binding = (m: Message): Binding => {
    const { name, type } = this.typed(m.message(1));
    return { name, type, bound: this.expr(m.message(2)) };
  };

  private readonly alternative = (m: Message): Alternative => {
    const field = m.choice(1);
    const shape = PATTERNS.get(field);
    if (!shape && field !== 4) throw damaged(`it holds an unknown pattern (${field})`);
    const pattern = shape ? this.node<Pattern>(shape, m.message(field)) : constant(m.uint(4));
    return { pattern, body: this.expr(m.message(1)) };
  };
}
