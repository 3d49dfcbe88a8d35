// The numbers here are the field numbers of daml_lf2.proto.
import type {
  Alternative,
  Binding,
  Expr,
  FieldExpr,
  Kind,
  Location,
  Ref,
  Type,
  Typed,
  TypeVar,
} from '../lf/ast';
import { BUILTIN_TYPES, BUILTINS, DEVELOPMENT_BUILTINS, FAILURE_CATEGORIES } from '../lf/builtins';
import {
  EXPRESSION_LAYOUTS,
  PATTERN_LAYOUTS,
  UPDATE_LAYOUTS,
  type Layout,
  type Sort,
} from '../lf/layouts';
import { Interner, message, type Fields, type FieldValue } from './proto-writer';

const UNIT = message();

/** From 2.2 a node binds or applies one thing only, so a longer one is split. */
function split(expr: Expr): Expr {
  if (expr.kind === 'typeApply' && expr.types.length > 1) {
    const inner = { ...expr, types: expr.types.slice(0, -1) };
    return { ...expr, expr: inner, types: expr.types.slice(-1) };
  }
  if ((expr.kind === 'lambda' || expr.kind === 'typeLambda') && expr.params.length > 1) {
    const body = { ...expr, params: expr.params.slice(1) };
    return { ...expr, params: expr.params.slice(0, 1), body } as Expr;
  }
  return expr;
}

export class ExpressionEncoder {
  readonly strings = new Interner<string>();
  readonly names = new Interner<Uint8Array>();
  readonly types = new Interner<Uint8Array>();
  readonly exprs = new Interner<Uint8Array>();
  readonly imports = new Interner<string>();

  constructor(
    private readonly selfId: string,
    /** The format of 2.2 and later: flat, with interned expressions and a list of imports. */
    private readonly flat: boolean,
    private readonly stableIds: readonly string[],
  ) {}

  readonly text = (value: string): number => this.strings.add(value);

  readonly name = (dotted: string): number =>
    this.names.add(message({ 1: dotted.split('.').map(this.text) }));

  readonly ref = (ref: Ref): Uint8Array =>
    message({ 1: this.module(ref), 2: this.name(ref.entityName) });

  readonly location = (at?: Location): Uint8Array | undefined =>
    at &&
    message({
      1: at.module && this.module(at.module),
      2: message({ 1: at.startLine, 2: at.startColumn, 3: at.endLine, 4: at.endColumn }),
    });

  readonly typeVar = ({ name, kind }: TypeVar): Uint8Array =>
    message({ 2: this.kind(kind), 3: this.text(name) });

  readonly typed = ({ name, type }: Typed): Uint8Array =>
    message({ 2: this.type(type), 3: this.text(name) });

  readonly type = (type: Type): Uint8Array =>
    message({ 8: this.types.add(message(this.typeFields(type))) });

  readonly expr = (expr: Expr): Uint8Array => {
    const encoded = message(this.exprFields(this.flat ? split(expr) : expr));
    return this.flat ? message({ 44: this.exprs.add(encoded) }) : encoded;
  };

  private module({ packageId, moduleName }: Omit<Ref, 'entityName'>): Uint8Array {
    const imported = (): Fields =>
      this.flat && !this.stableIds.includes(packageId)
        ? { 4: this.imports.add(packageId) }
        : { 3: this.text(packageId) };
    const owner = packageId === this.selfId ? { 1: UNIT } : imported();
    return message({ 1: message(owner), 2: this.name(moduleName) });
  }

  private kind(kind: Kind): Uint8Array {
    if (kind.kind !== 'arrow') return message({ [kind.kind === 'star' ? 1 : 3]: UNIT });
    return kind.params.reduceRight(
      (result, param) => message({ 2: message({ 1: this.kind(param), 2: result }) }),
      this.kind(kind.result),
    );
  }

  private typeFields(type: Type): Fields {
    if (type.kind === 'nat') return { 6: { sint64: BigInt(type.value) } };
    if (type.kind === 'struct') return { 5: message({ 1: type.fields.map(this.typed) }) };
    if (type.kind === 'forall') {
      const [first, ...vars] = type.vars;
      const body = vars.length > 0 ? { ...type, vars } : type.body;
      return { 4: message({ 1: this.typeVar(first), 2: this.type(body) }) };
    }
    const last = type.args.at(-1);
    if (this.flat && last && type.kind !== 'synonym') {
      const head = { ...type, args: type.args.slice(0, -1) };
      return { 9: message({ 1: this.type(head), 2: this.type(last) }) };
    }
    const args = type.args.map(this.type);
    if (type.kind === 'var') return { 1: message({ 2: args, 3: this.text(type.name) }) };
    if (type.kind === 'builtin') return { 3: message({ 1: BUILTIN_TYPES[type.name], 2: args }) };
    return { [type.kind === 'con' ? 2 : 7]: message({ 1: this.ref(type.ref), 2: args }) };
  }

  private exprFields(expr: Expr): Fields {
    const literal = (fields: Fields): Fields => ({ 6: message(fields) });
    switch (expr.kind) {
      case 'located':
        // A node holds one position, and the innermost is the most exact.
        return {
          1: this.location(expr.location),
          ...this.exprFields(this.flat ? split(expr.expr) : expr.expr),
        };
      case 'var':
        return { 2: this.text(expr.name) };
      case 'value':
        return { 3: this.ref(expr.ref) };
      case 'builtin':
        return { 4: BUILTINS[expr.name] };
      case 'unsupported':
        return { 4: DEVELOPMENT_BUILTINS[expr.name as keyof typeof DEVELOPMENT_BUILTINS] };
      case 'unit':
        return { 5: 0 };
      case 'bool':
        return { 5: expr.value ? 2 : 1 };
      case 'int64':
        return literal({ 1: { sint64: expr.value } });
      case 'timestamp':
        return literal({ 2: { sfixed64: expr.value } });
      case 'numeric':
        return literal({ 3: this.text(expr.value) });
      case 'text':
        return literal({ 4: this.text(expr.value) });
      case 'date':
        return literal({ 5: expr.value });
      case 'failureCategory':
        return literal({ 6: FAILURE_CATEGORIES.indexOf(expr.value) });
      case 'typeRep':
        return { 29: this.type(expr.type) };
      case 'ledgerTimeLt':
        return { 23: message({ 15: this.expr(expr.time) }) };
      default: {
        const layout = EXPRESSION_LAYOUTS[expr.kind];
        if (layout) return this.node(layout as Layout, expr);
        return { 23: message(this.node(UPDATE_LAYOUTS[expr.kind] as Layout, expr)) };
      }
    }
  }

  private node([number, slots]: Layout, node: object): Fields {
    const fields: Fields = {};
    for (const [key, [field, sort]] of Object.entries(slots)) {
      const value = sort === 'con' ? node : (node as Record<string, unknown>)[key];
      fields[field] = this.slots[sort](value as never);
    }
    return { [number]: message(fields) };
  }

  private readonly alternative = ({ pattern, body }: Alternative): Uint8Array => {
    const layout = PATTERN_LAYOUTS[pattern.kind];
    const constant = pattern.kind === 'bool' ? 1 + Number(pattern.value) : 0;
    const fields = layout ? this.node(layout as Layout, pattern) : { 4: constant };
    return message({ 1: this.expr(body), ...fields });
  };

  private readonly slots: Record<Sort, (value: never) => FieldValue> = {
    expr: this.expr,
    optionalExpr: (expr?: Expr) => expr && this.expr(expr),
    exprs: (exprs: Expr[]) => exprs.map(this.expr),
    type: this.type,
    types: (types: Type[]) => types.map(this.type),
    text: this.text,
    ref: this.ref,
    con: ({ ref, typeArgs }: { ref: Ref; typeArgs: Type[] }) =>
      message({ 1: this.ref(ref), 2: typeArgs.map(this.type) }),
    fields: (fields: FieldExpr[]) =>
      fields.map(({ name, expr }) => message({ 2: this.expr(expr), 3: this.text(name) })),
    bindings: (bindings: Binding[]) =>
      bindings.map((binding) => message({ 1: this.typed(binding), 2: this.expr(binding.bound) })),
    params: (params: Typed[]) => params.map(this.typed),
    typeVars: (vars: TypeVar[]) => vars.map(this.typeVar),
    alternatives: (alternatives: Alternative[]) => alternatives.map(this.alternative),
  };
}
