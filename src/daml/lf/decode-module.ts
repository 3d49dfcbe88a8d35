import type {
  Choice,
  DataShape,
  DataType,
  Definition,
  Exception,
  Expr,
  Interface,
  InterfaceInstance,
  Module,
  Template,
  TypeSynonym,
  ValueDefinition,
} from './ast';
import type { ExpressionDecoder } from './decode-expressions';
import { once } from './interned';
import { damaged, type Message } from './wire';

export function byName<T extends { name: string }>(items: T[]): Map<string, T> {
  const map = new Map<string, T>();
  for (const item of items) {
    if (map.has(item.name)) throw damaged(`${item.name} is defined twice`);
    map.set(item.name, item);
  }
  return map;
}

type Decode<T> = (d: ExpressionDecoder, m: Message) => T;

/** Adds properties that are computed when first read. */
function withLazy<Eager extends object, Lazy>(
  eager: Eager,
  lazy: { [Key in keyof Lazy]: () => Lazy[Key] },
): Eager & Lazy {
  for (const key in lazy) {
    Object.defineProperty(eager, key, { enumerable: true, get: once(lazy[key]) });
  }
  return eager as Eager & Lazy;
}

const body = (d: ExpressionDecoder, m: Message, field: number) => (): Expr =>
  d.expr(m.message(field));

const optionalBody = (d: ExpressionDecoder, m: Message, field: number) => (): Expr | undefined =>
  m.has(field) ? d.expr(m.message(field)) : undefined;

const definition: Decode<Definition> = (d, m) => ({
  name: d.dottedName(m, 2),
  location: d.location(m, 1),
});

const synonym: Decode<TypeSynonym> = (d, m) => ({
  ...definition(d, m),
  params: m.messages(3, d.typeVar),
  type: d.type(m.message(4)),
});

const dataShape: Decode<DataShape> = (d, m) => {
  if (m.has(5)) return { kind: 'record', fields: m.message(5).messages(1, d.typed) };
  if (m.has(6)) return { kind: 'variant', constructors: m.message(6).messages(1, d.typed) };
  if (m.has(7)) return { kind: 'enum', constructors: d.texts(m.message(7), 2) };
  if (m.has(8)) return { kind: 'interface' };
  throw damaged('a data type has no shape');
};

const dataType: Decode<DataType> = (d, m) => ({
  ...definition(d, m),
  params: m.messages(3, d.typeVar),
  serializable: m.uint(4) !== 0,
  shape: dataShape(d, m),
});

const NAME_OF_VALUE = [2, 1];

/** A class, because a package has thousands of these and the interpreter reads them often. */
class LazyValue implements ValueDefinition {
  readonly name: string;
  readonly #decoder: ExpressionDecoder;
  readonly #module: Message;
  readonly #place: number;
  #expr?: Expr;

  constructor(d: ExpressionDecoder, module: Message, place: number) {
    this.name = d.dottedNameAt(module, place, NAME_OF_VALUE);
    this.#decoder = d;
    this.#module = module;
    this.#place = place;
  }

  get #message(): Message {
    return this.#module.messageAt(this.#place);
  }

  get location(): ValueDefinition['location'] {
    return this.#decoder.location(this.#message, 1);
  }

  get type(): ValueDefinition['type'] {
    return this.#decoder.type(this.#message.message(2).message(2));
  }

  get expr(): Expr {
    return (this.#expr ??= this.#decoder.expr(this.#message.message(3)));
  }
}

const choice: Decode<Choice> = (d, m) =>
  withLazy(
    {
      name: d.text(m, 2),
      location: d.location(m, 1),
      consuming: m.uint(3) !== 0,
      self: d.text(m, 10),
      arg: d.typed(m.message(6)),
      returnType: d.type(m.message(8)),
    },
    {
      controllers: body(d, m, 4),
      observers: optionalBody(d, m, 5),
      authorizers: optionalBody(d, m, 1001),
      update: body(d, m, 9),
    },
  );

const instance: Decode<InterfaceInstance> = (d, m) => {
  const parts = m.message(2);
  const method = (each: Message): [string, Expr] => [d.text(each, 1), d.expr(each.message(2))];
  return withLazy(
    { interface: d.ref(m.message(1)), location: d.location(m, 3) },
    { methods: () => new Map(parts.messages(1, method)), view: body(d, parts, 2) },
  );
};

const template: Decode<Template> = (d, m) => {
  const key = m.has(9) ? m.message(9) : undefined;
  return withLazy(
    {
      name: d.dottedName(m, 1),
      location: d.location(m, 8),
      param: d.text(m, 2),
      choices: byName(m.messages(6, (each) => choice(d, each))),
      key:
        key &&
        withLazy(
          { type: d.type(key.message(1)) },
          { expr: body(d, key, 4), maintainers: body(d, key, 3) },
        ),
      implements: m.messages(10, (each) => instance(d, each)),
    },
    {
      precondition: m.has(3) ? body(d, m, 3) : (): Expr => ({ kind: 'bool', value: true }),
      signatories: body(d, m, 4),
      observers: body(d, m, 7),
    },
  );
};

const anInterface: Decode<Interface> = (d, m) => ({
  ...definition(d, m),
  param: d.text(m, 4),
  methods: m.messages(3, (method) => ({
    name: d.text(method, 2),
    location: d.location(method, 1),
    type: d.type(method.message(3)),
  })),
  choices: byName(m.messages(5, (each) => choice(d, each))),
  view: d.type(m.message(6)),
  requires: m.messages(7, (each) => d.ref(each)),
});

const exception: Decode<Exception> = (d, m) =>
  withLazy({ name: d.dottedName(m, 1), location: d.location(m, 2) }, { message: body(d, m, 3) });

export const decodeModule: Decode<Module> = (d, m) => {
  const table =
    <T extends Definition>(field: number, decode: Decode<T>) =>
    (): Map<string, T> =>
      byName(m.messages(field, (each) => decode(d, each)));
  return withLazy(
    { name: d.dottedName(m, 1) },
    {
      synonyms: table(3, synonym),
      dataTypes: table(4, dataType),
      values: () => byName(m.places(5).map((place) => new LazyValue(d, m, place))),
      templates: table(6, template),
      exceptions: table(7, exception),
      interfaces: table(8, anInterface),
    },
  );
};
