import type {
  Choice,
  DataShape,
  DataType,
  Exception,
  Interface,
  InterfaceInstance,
  Location,
  Module,
  Ref,
  Template,
  Type,
  Typed,
  ValueDefinition,
} from '../lf/ast';
import { byName } from '../lf/decode-module';
import * as e from './terms';
import * as t from './types';
import { constructorOf, expect, variable, type Term } from './typing';

type Fields = Record<string, Type>;
/** A function, where a type names itself or a later one. */
type Members = Fields | (() => Fields);
/** One party, several, or a term that is a list of them. */
type Parties = Term | Term[];

export interface ChoiceScope {
  contract: Term;
  arg: Term;
  /** The contract's id; only the body may use it. */
  self: Term;
}

export interface ChoiceSpec {
  fields?: Fields;
  returns?: Type;
  consuming?: boolean;
  controllers: (scope: ChoiceScope) => Parties;
  observers?: (scope: ChoiceScope) => Parties;
  body: (scope: ChoiceScope) => Term;
}

export interface TemplateSpec {
  fields: Members;
  signatories: (contract: Term) => Parties;
  observers?: (contract: Term) => Parties;
  ensure?: (contract: Term) => Term;
  key?: { of: (contract: Term) => Term; maintainers: (key: Term) => Parties };
}

export interface InterfaceSpec {
  view: Type;
  methods?: Members;
  requires?: Type[];
}

export interface InstanceSpec {
  view: (contract: Term) => Term;
  methods?: Record<string, (contract: Term) => Term>;
}

interface Choices {
  choice(name: string, spec: ChoiceSpec): e.ChoiceHandle;
  readonly archive: e.ChoiceHandle;
}

export type TemplateHandle = t.DataTypeHandle &
  Choices & { implement(target: Type, spec: InstanceSpec): void };

export type InterfaceHandle = t.DataTypeHandle &
  Choices & { view(value: Term): Term; call(method: string, value: Term): Term };

/** What a module needs of its package. */
export interface Owner {
  id(): string;
  archiveArgument(): t.DataTypeHandle;
}

const PARTIES = t.list(t.party);

const typed = (members: Members): Typed[] =>
  Object.entries(typeof members === 'function' ? members() : members).map(([name, type]) => ({
    name,
    type,
  }));

function partyList(parties: Parties = []): Term['expr'] {
  const all = [parties].flat();
  if (all.length === 0) return e.nil(t.party).expr;
  const isList = all.length === 1 && 'name' in all[0].type && all[0].type.name === 'LIST';
  return expect(PARTIES, isList ? all[0] : e.cons(all, e.nil(t.party)));
}

/** Bodies are made when the package is built, so they may name whatever is declared by then. */
export class ModuleBuilder {
  private readonly dataTypes: (() => DataType)[] = [];
  private readonly values: (() => ValueDefinition)[] = [];
  private readonly templates: (() => Template)[] = [];
  private readonly interfaces: (() => Interface)[] = [];
  private readonly exceptions: (() => Exception)[] = [];

  constructor(
    private readonly owner: Owner,
    readonly name: string,
    readonly source?: string,
  ) {}

  /** Where `text` first stands in the source, searching from `after`. */
  locate(text: string, after = ''): Location {
    const source = this.source ?? '';
    const from = source.indexOf(after);
    const start = from < 0 ? -1 : source.indexOf(text, from + after.length);
    if (start < 0) throw new TypeError(`The source of ${this.name} has no "${text}".`);
    return this.range(start, text.length);
  }

  record(name: string, fields: Members, params: string[] = []): t.DataTypeHandle {
    return this.data(name, params, () => ({ kind: 'record', fields: typed(fields) }));
  }

  variant(name: string, constructors: Members, params: string[] = []): t.DataTypeHandle {
    return this.data(name, params, () => ({ kind: 'variant', constructors: typed(constructors) }));
  }

  enum(name: string, constructors: string[]): t.DataTypeHandle {
    return this.data(name, [], () => ({ kind: 'enum', constructors }));
  }

  /** A top-level value or function; its body gets the value itself, for recursion. */
  value(name: string, type: Type, makeBody: (self: Term) => Term): Term {
    const self: Term = { expr: { kind: 'value', ref: this.refTo(name) }, type };
    const location = this.declarationOf(name, '^');
    this.values.push(() => ({ name, location, type, expr: expect(type, makeBody(self)) }));
    return self;
  }

  exception(name: string, fields: Members, message: (value: Term) => Term): t.DataTypeHandle {
    const type = this.record(name, fields);
    this.exceptions.push(() => ({
      name,
      location: this.declarationOf(name),
      message: expect(t.fn(type, t.text), e.lambda({ exception: type }, message)),
    }));
    return type;
  }

  template(name: string, spec: TemplateSpec): TemplateHandle {
    const type = this.record(name, spec.fields);
    const contract = variable('this', type);
    const { all, ...choices } = this.choicesOf(type, () => spec.signatories(contract));
    const instances: (() => InterfaceInstance)[] = [];
    const keyOf = ({ of, maintainers }: NonNullable<TemplateSpec['key']>): Template['key'] => {
      const key = of(contract);
      const body = (value: Term): Term => ({ expr: partyList(maintainers(value)), type: PARTIES });
      return { ...key, maintainers: e.lambda({ key: key.type }, body).expr };
    };
    this.templates.push(() => ({
      name,
      location: this.declarationOf(name),
      param: 'this',
      precondition: expect(t.bool, spec.ensure?.(contract) ?? e.bool(true)),
      signatories: partyList(spec.signatories(contract)),
      observers: partyList(spec.observers?.(contract)),
      choices: all(),
      key: spec.key && keyOf(spec.key),
      implements: instances.map((make) => make()),
    }));
    const implement = (target: Type, { view, methods = {} }: InstanceSpec): void =>
      void instances.push(() => ({
        interface: constructorOf(target).ref,
        view: view(contract).expr,
        methods: new Map(Object.entries(methods).map(([id, make]) => [id, make(contract).expr])),
      }));
    return { ...type, ...choices, implement };
  }

  interface(name: string, { view, methods = {}, requires = [] }: InterfaceSpec): InterfaceHandle {
    const type = this.data(name, [], () => ({ kind: 'interface' }));
    const on = (value: Term): { interface: Ref; expr: Term['expr'] } => ({
      interface: type.ref,
      expr: expect(type, value),
    });
    const { all, ...choices } = this.choicesOf(type, () => ({
      expr: { kind: 'signatoryInterface', ...on(variable('this', type)) },
      type: PARTIES,
    }));
    this.interfaces.push(() => ({
      name,
      location: this.declarationOf(name),
      param: 'this',
      methods: typed(methods),
      choices: all(),
      view,
      requires: requires.map((each) => constructorOf(each).ref),
    }));
    return {
      ...type,
      ...choices,
      view: (value) => ({ expr: { kind: 'viewInterface', ...on(value) }, type: view }),
      call: (method, value) => ({
        expr: { kind: 'callInterface', method, ...on(value) },
        type: typed(methods).filter((each) => each.name === method)[0].type,
      }),
    };
  }

  finish(): Module {
    const made = <T extends { name: string }>(makers: (() => T)[]): Map<string, T> =>
      byName(makers.map((make) => make()));
    return {
      name: this.name,
      synonyms: new Map(),
      templates: made(this.templates),
      interfaces: made(this.interfaces),
      exceptions: made(this.exceptions),
      values: made(this.values),
      dataTypes: made(this.dataTypes),
    };
  }

  private choicesOf(
    owner: Type,
    signatories: () => Parties,
  ): Choices & { all(): Map<string, Choice> } {
    const makers: (() => Choice)[] = [];
    const add = (name: string, argument: t.DataTypeHandle, spec: ChoiceSpec): e.ChoiceHandle => {
      const { returns = t.unit, consuming = true } = spec;
      const scope = {
        contract: variable('this', owner),
        arg: variable('arg', argument),
        self: variable('self', t.contractId(owner)),
      };
      makers.push(() => ({
        name,
        consuming,
        self: 'self',
        arg: { name: 'arg', type: argument },
        returnType: returns,
        controllers: partyList(spec.controllers(scope)),
        observers: partyList(spec.observers?.(scope)),
        update: expect(t.update(returns), spec.body(scope)),
      }));
      return { name, owner, argument, returns };
    };
    return {
      all: () => byName(makers.map((make) => make())),
      choice: (name, spec) => add(name, this.record(name, spec.fields ?? {}), spec),
      archive: add('Archive', this.owner.archiveArgument(), {
        controllers: signatories,
        body: () => e.pure(e.unit),
      }),
    };
  }

  private data(name: string, params: string[], shape: () => DataShape): t.DataTypeHandle {
    const data = (): DataType => ({
      name,
      location: this.declarationOf(name),
      params: t.typeVars(params),
      serializable: shape().kind !== 'interface',
      shape: shape(),
    });
    this.dataTypes.push(data);
    return { kind: 'con', ref: Object.assign(this.refTo(name), { data }), args: [] };
  }

  private refTo(entityName: string): Ref {
    const { owner } = this;
    return {
      get packageId() {
        return owner.id();
      },
      moduleName: this.name,
      entityName,
    };
  }

  /** Like the compiler, this gives a definition the position of its name. */
  private declarationOf(
    name: string,
    before = '(?:template|choice|interface|exception|data) ',
  ): Location | undefined {
    const pattern = new RegExp(`(?<=${before})${name.replace(/[$.]/g, '\\$&')}\\b`, 'm');
    const start = this.source?.search(pattern) ?? -1;
    return start < 0 ? undefined : this.range(start, name.length);
  }

  private range(start: number, length: number): Location {
    const [[startLine, startColumn], [endLine, endColumn]] = [start, start + length].map(
      (index) => {
        const lines = (this.source ?? '').slice(0, index).split('\n');
        return [lines.length - 1, lines[lines.length - 1].length];
      },
    );
    return { startLine, startColumn, endLine, endColumn };
  }
}
