// Literals, and expressions that build data or take it apart.
import type { Expr, ExprOf, Ref } from '../../lf/ast';
import { isScriptType } from '../../lf/lookup';
import { readAll, Thrown } from '../runtime/code';
import { crash } from '../runtime/failure';
import { parseNumeric } from '../runtime/numeric';
import { compareTypes, layoutOf } from '../runtime/types';
import {
  Any,
  DamlDate,
  DamlRecord,
  Enum,
  List,
  listOf,
  NIL,
  NONE,
  Optional,
} from '../runtime/values';
import {
  Struct,
  Timestamp,
  TypeRep,
  Variant,
  type DamlValue,
  type Layout,
} from '../runtime/values';
import { closureAt, type Place } from './emitter';
import { evaluate, evaluateAll } from './expressions';
import { built, constant, fromWithin, gettersOf, inSlot, partOf, type Operand } from './operand';

/** Canton's numbers for the categories. */
const FAILURE_CATEGORIES = {
  INVALID_INDEPENDENT_OF_SYSTEM_STATE: 8n,
  INVALID_GIVEN_CURRENT_SYSTEM_STATE_OTHER: 9n,
};

function literalOf(expr: Expr): DamlValue | undefined {
  switch (expr.kind) {
    case 'unit':
      return null;
    case 'bool':
    case 'int64':
    case 'text':
      return expr.value;
    case 'numeric':
      return parseNumeric(expr.value, expr.value.split('.')[1]?.length ?? 0);
    case 'timestamp':
      return new Timestamp(expr.value);
    case 'date':
      return new DamlDate(expr.value);
    case 'failureCategory':
      return FAILURE_CATEGORIES[expr.value];
    case 'nil':
      return NIL;
    case 'none':
      return NONE;
    case 'typeRep':
      return new TypeRep(expr.type);
    default:
      return undefined;
  }
}

function memberOf(ref: Ref, name: string, at: Place): { layout: Layout; index: number } {
  const layout = layoutOf(at.out.program.packages, ref);
  const index = layout.names.indexOf(name);
  if (index < 0) throw crash(`${ref.entityName} has no ${name}`);
  return { layout, index };
}

/** A value made from one other. */
export function mapped<T extends DamlValue>(
  expr: Expr,
  at: Place,
  make: (value: T) => DamlValue,
): Operand {
  const operand = evaluate(expr, at);
  const { get } = operand;
  return built([operand], (frame) => make(get(frame) as T));
}

function compileStruct({ fields }: ExprOf<'struct'>, at: Place): Operand {
  const operands = evaluateAll(
    fields.map(({ expr }) => expr),
    at,
  );
  const names = fields.map(({ name }) => name).sort();
  const getters = names.map((name) => operands[fields.findIndex((f) => f.name === name)].get);
  return built(operands, (frame) => new Struct(names, readAll(getters, frame)));
}

function compileStructProject({ struct, field }: ExprOf<'structProject'>, at: Place): Operand {
  const whole = evaluate(struct, at);
  const { get } = whole;
  // Every struct that reaches one place has the same fields.
  let index = -1;
  const part = partOf(whole, (frame) => {
    const { names, values } = get(frame) as Struct;
    if (index < 0) index = names.indexOf(field);
    return values[index];
  });
  return whole.constant === undefined ? part : constant(part.get([]));
}

function compileCons({ front, tail }: ExprOf<'cons'>, at: Place): Operand {
  const operands = evaluateAll([...front, tail], at);
  const heads = gettersOf(operands);
  const rest = heads.pop()!;
  const [head] = heads;
  return heads.length === 1
    ? built(operands, (frame) => new List(head(frame), rest(frame) as List))
    : built(operands, (frame) => listOf(readAll(heads, frame), rest(frame) as List));
}

/** A script is announced when it runs, as an action is. */
function observedScript(layout: Layout, runScript: Operand, at: Place): Operand {
  const run = at.out.keep(runScript);
  const { get } = closureAt(at, [''], (inner) => {
    inner.out.announce(inner, fromWithin(self, 1));
    return inner.out.call(inner, fromWithin(run, 1), [inSlot(1)]);
  });
  const self: Operand = at.out.compute(
    undefined,
    (frame) => new DamlRecord(layout, [get(frame), null]),
  );
  return self;
}

export function compileData(expr: Expr, at: Place): Operand | undefined {
  switch (expr.kind) {
    case 'record': {
      const layout = layoutOf(at.out.program.packages, expr.ref);
      const operands = evaluateAll(
        expr.fields.map((field) => field.expr),
        at,
      );
      if (at.out.program.observer && isScriptType(expr.ref))
        return observedScript(layout, operands[0], at);
      const getters = gettersOf(operands);
      return built(operands, (frame) => new DamlRecord(layout, readAll(getters, frame)));
    }
    case 'project': {
      const { index } = memberOf(expr.ref, expr.field, at);
      const whole = evaluate(expr.record, at);
      const { get, slot } = whole;
      return slot === undefined
        ? partOf(whole, (frame) => (get(frame) as DamlRecord).values[index])
        : partOf(whole, (frame) => (frame[slot] as DamlRecord).values[index]);
    }
    case 'recordUpdate': {
      const { layout, index } = memberOf(expr.ref, expr.field, at);
      const operands = evaluateAll([expr.record, expr.value], at);
      const [record, value] = gettersOf(operands);
      return built(operands, (frame) => {
        const { values } = record(frame) as DamlRecord;
        return new DamlRecord(layout, values.with(index, value(frame)));
      });
    }
    case 'variant': {
      const { layout, index } = memberOf(expr.ref, expr.name, at);
      return mapped(expr.arg, at, (value) => new Variant(layout, index, value));
    }
    case 'enum': {
      const { layout, index } = memberOf(expr.ref, expr.name, at);
      return constant(new Enum(layout, index));
    }
    case 'struct':
      return compileStruct(expr, at);
    case 'structProject':
      return compileStructProject(expr, at);
    case 'structUpdate': {
      const operands = evaluateAll([expr.struct, expr.value], at);
      const [struct, value] = gettersOf(operands);
      return built(operands, (frame) => {
        const { names, values } = struct(frame) as Struct;
        return new Struct(names, values.with(names.indexOf(expr.field), value(frame)));
      });
    }
    case 'cons':
      return compileCons(expr, at);
    case 'some':
      return mapped(expr.expr, at, (value) => new Optional(value));
    case 'toAny':
    case 'toAnyException':
      return mapped(expr.expr, at, (value) => new Any(expr.type, value));
    case 'fromAny':
    case 'fromAnyException':
      return mapped(expr.expr, at, ({ type, value }: Any) =>
        compareTypes(type, expr.type) === 0 ? new Optional(value) : NONE,
      );
    case 'throw': {
      const { get } = evaluate(expr.expr, at);
      return at.out.compute(at.site, (frame) => {
        throw new Thrown(new Any(expr.exceptionType, get(frame)));
      });
    }
    default: {
      const literal = literalOf(expr);
      return literal === undefined ? undefined : constant(literal);
    }
  }
}
