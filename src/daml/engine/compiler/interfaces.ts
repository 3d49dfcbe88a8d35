// The value of an interface is its template's payload, which knows its own type.
import type { Expr, Ref } from '../../lf/ast';
import { formatRef, qualifiedName, sameRef } from '../../lf/lookup';
import { typeOfRef } from '../../lf/types';
import { toApiValue } from '../runtime/api-values';
import { storedValue } from '../runtime/large-values';
import type { Closure, Coroutine } from '../runtime/code';
import { notImplemented, wronglyTyped } from '../runtime/contract-failures';
import { asVersion } from '../runtime/contracts';
import { packageOf } from '../runtime/definitions';
import { crash } from '../runtime/failure';
import type { InstanceCode, TemplateCode, Program } from '../runtime/program';
import {
  NONE,
  Optional,
  TypeRep,
  type ContractId,
  type DamlRecord,
  type DamlValue,
} from '../runtime/values';
import { mapped } from './data';
import type { Place } from './emitter';
import { evaluate, evaluateAll } from './expressions';
import { gettersOf, type Operand } from './operand';

function instanceOf(template: TemplateCode, interfaceId: Ref): InstanceCode {
  const instance = template.instance(interfaceId);
  if (instance) return instance;
  throw crash(`${formatRef(template.ref)} does not implement ${formatRef(interfaceId)}`);
}

function* viewOf(program: Program, payload: DamlRecord, interfaceId: Ref): Coroutine {
  const view = yield [instanceOf(program.templateOf(payload), interfaceId).view, payload];
  // A view that could not be stored is an error even where it is not.
  yield* storedValue(view);
  return view;
}

/** Another version of the same template converts, as when its contract is fetched. */
function fromInterface(program: Program, payload: DamlRecord, target: Ref): DamlValue {
  const source = payload.layout.ref;
  if (sameRef(source, target)) return new Optional(payload);
  if (qualifiedName(source) !== qualifiedName(target)) return NONE;
  const { packages } = program;
  if (packageOf(packages, source).name !== packageOf(packages, target).name) return NONE;
  const contract = { templateId: source, argument: toApiValue(payload) };
  return new Optional(asVersion(contract, program.template(target), packages));
}

export function compileInterface(expr: Expr, at: Place): Operand | undefined {
  const { out, site } = at;
  const compute = (
    of: Expr,
    run: (program: Program, payload: DamlRecord) => DamlValue,
  ): Operand => {
    const { get } = evaluate(of, at);
    return out.compute(site, (frame, { program }) => run(program, get(frame) as DamlRecord));
  };
  const dispatch = (of: Expr, pick: (template: TemplateCode) => Closure): Operand => {
    const payload = out.keep(evaluate(of, at));
    const callee = out.compute(site, (frame, { program }) =>
      pick(program.templateOf(payload.get(frame) as DamlRecord)),
    );
    return out.call(at, callee, [payload]);
  };
  const checked = (
    exprs: Expr[],
    check: (template: TemplateCode, contractId: string) => void,
  ): Operand => {
    const [cid, payload] = gettersOf(evaluateAll(exprs, at));
    return out.compute(site, (frame, { program }) => {
      const record = payload(frame) as DamlRecord;
      check(program.templateOf(record), (cid(frame) as ContractId).id);
      return record;
    });
  };

  switch (expr.kind) {
    case 'toInterface':
    case 'toRequiredInterface':
      return evaluate(expr.expr, at);
    case 'fromInterface':
      return compute(expr.expr, (program, payload) =>
        fromInterface(program, payload, expr.template),
      );
    case 'fromRequiredInterface':
      return compute(expr.expr, (program, payload) =>
        program.templateOf(payload).instance(expr.requiring) ? new Optional(payload) : NONE,
      );
    case 'interfaceTemplateTypeRep':
      return mapped(expr.expr, at, ({ layout }: DamlRecord) => new TypeRep(typeOfRef(layout.ref)));
    case 'callInterface':
      return dispatch(expr.expr, (code) =>
        instanceOf(code, expr.interface).methods.get(expr.method)!,
      );
    case 'signatoryInterface':
      return dispatch(expr.expr, (code) => code.signatories);
    case 'observerInterface':
      return dispatch(expr.expr, (code) => code.observers);
    case 'viewInterface': {
      const { get } = evaluate(expr.expr, at);
      return out.task(site, (frame, { program }) =>
        viewOf(program, get(frame) as DamlRecord, expr.interface),
      );
    }
    case 'unsafeFromInterface':
      return checked([expr.cid, expr.expr], ({ ref }, contractId) => {
        if (!sameRef(ref, expr.template)) throw wronglyTyped(contractId, expr.template, ref);
      });
    case 'unsafeFromRequiredInterface':
      return checked([expr.cid, expr.expr], (template, contractId) => {
        if (template.instance(expr.requiring)) return;
        throw notImplemented(contractId, template.ref, expr.requiring, expr.required);
      });
    default:
      return undefined;
  }
}
