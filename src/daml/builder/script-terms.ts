// Terms that are Daml Scripts. They use only the data types and four values of a script library,
// so they link to a real daml-script package as well as to the assembled one.
import type { Type } from '../lf/ast';
import * as e from './terms';
import * as t from './types';
import { argumentsOf, constructorOf, members, memberType, type Term } from './typing';

export interface ScriptLibrary {
  /** By its name without the module, such as `Submission`. */
  type(name: string): t.DataTypeHandle;
  /** `liftScript`, `dangerousCast`, `BIND` or `PURE`. */
  value(name: string): Term;
}

/** As the compiler names the methods of `Script`. */
export const [BIND, PURE] = ['$$c$u003e$u003e$u003d', '$$cpure'];

/** A term; or text, a list, or the fields of a record or the one constructor of a variant. */
export type Data = Term | string | readonly Data[] | { readonly [name: string]: Data | undefined };

const isTerm = (data: Data | undefined): data is Term => typeof data === 'object' && 'expr' in data;

/** A list or an optional that is left out is empty, and a text may name an enum's constructor. */
export function make(type: Type, data?: Data): Term {
  if (isTerm(data)) return data;
  if (type.kind === 'builtin') {
    const [item] = type.args;
    if (type.name === 'OPTIONAL')
      return data === undefined ? e.none(item) : e.some(make(item, data));
    if (type.name !== 'LIST') return data === undefined ? e.unit : e.text(data as string);
    const items = ((data ?? []) as Data[]).map((each) => make(item, each));
    return items.length > 0 ? e.cons(items, e.nil(item)) : e.nil(item);
  }
  if (typeof data === 'string') return e.enumValue(type, data);
  const given = (data ?? {}) as Record<string, Data | undefined>;
  if ((constructorOf(type).ref as t.DataRef).data().shape.kind === 'variant') {
    const [name] = Object.keys(given);
    return e.variant(type, name, make(memberType(type, name), given[name]));
  }
  const fields = members(type).map(
    (each) => [each.name, make(each.type, given[each.name])] as const,
  );
  return e.record(type, Object.fromEntries(fields));
}

export class ScriptTerms {
  constructor(readonly library: ScriptLibrary) {}

  script(result: Type): Type {
    return t.apply(this.library.type('Script'), result);
  }

  cast(value: Term, type: Type): Term {
    return e.apply(e.typeApply(this.library.value('dangerousCast'), value.type, type), value);
  }

  pure(value: Term): Term {
    return e.apply(this.library.value(PURE), value);
  }

  /** `name <- action`, and then the rest. */
  bind(name: string, action: Term, makeRest: (value: Term) => Term): Term {
    const [type] = constructorOf(action.type).typeArgs;
    return e.apply(this.library.value(BIND), action, e.lambda({ [name]: type }, makeRest));
  }

  /** The payload's type has the name of the question. */
  ask(name: string, payload: Data, answer: Type, version = 1): Term {
    const lift = e.typeApply(this.library.value('liftScript'), answer);
    const [free] = argumentsOf(lift.type, 'ARROW');
    const anything = this.library.type('LedgerValue');
    const question = {
      commandName: name,
      commandVersion: e.int(version),
      payload: this.cast(make(this.library.type(name), payload), anything),
      continue: e.lambda({ answer: anything }, (value) =>
        e.variant(free, 'Pure', this.cast(value, answer)),
      ),
    };
    return e.apply(lift, make(free, { Free: { unpack: question } }));
  }

  /** Gives, in a list of one, either the error or the commands' results with the tree. */
  submit(submission: Data): Term {
    const { library } = this;
    const results = t.list(library.type('CommandResult'));
    const committed = t.apply(library.type('Tuple2'), results, library.type('TransactionTree'));
    const verdict = t.apply(library.type('Either'), library.type('SubmitError'), committed);
    return this.ask('Submit', { submissions: [submission] }, t.list(verdict), 2);
  }
}

export const typeRepOf = (type: Type): Data => ({ getTemplateTypeRep: e.typeRep(type) });

export const anyChoice = (choice: e.ChoiceHandle, fields?: Record<string, Term>): Data => ({
  getAnyChoice: e.toAny(e.record(choice.argument, fields)),
  getAnyChoiceTemplateTypeRep: typeRepOf(choice.owner),
});

export const createCommand = (payload: Term): Data => ({
  Create: { argC: { getAnyTemplate: e.toAny(payload) } },
});

export const anyId = (contractId: Term): Term =>
  e.apply(
    e.builtin('COERCE_CONTRACT_ID', ...argumentsOf(contractId.type, 'CONTRACT_ID'), t.unit),
    contractId,
  );

export const exerciseCommand = (
  contractId: Term,
  choice: e.ChoiceHandle,
  fields?: Record<string, Term>,
): Data => ({
  Exercise: {
    tplId: typeRepOf(choice.owner),
    cId: anyId(contractId),
    argE: anyChoice(choice, fields),
  },
});
