import { archiveOfPayload, type Archive } from '../lf/archive';
import type {
  Choice,
  DataShape,
  Definition,
  Interface,
  LfVersion,
  Module,
  Template,
} from '../lf/ast';
import { ExpressionEncoder } from './encode-expressions';
import { message, type Fields } from './proto-writer';

/** The package id by which a package names itself before it has one. */
export const SELF = '';

export interface PackageContent {
  name: string;
  version: string;
  lfVersion: LfVersion;
  modules: readonly Module[];
  /** References to this id are to the package itself; `SELF` unless said. */
  id?: string;
  /** From 2.2 these are named directly, and all others through the list of imports. */
  stablePackageIds?: readonly string[];
}

const each = <T>(items: { values(): Iterable<T> }, fields: (item: T) => Fields): Uint8Array[] =>
  [...items.values()].map((item) => message(fields(item)));

const header = (to: ExpressionEncoder, { name, location }: Definition): Fields => ({
  1: to.location(location),
  2: to.name(name),
});

function shape(to: ExpressionEncoder, data: DataShape): Fields {
  if (data.kind === 'record') return { 5: message({ 1: data.fields.map(to.typed) }) };
  if (data.kind === 'variant') return { 6: message({ 1: data.constructors.map(to.typed) }) };
  if (data.kind === 'enum') return { 7: message({ 2: data.constructors.map(to.text) }) };
  return { 8: message() };
}

const choices = (to: ExpressionEncoder, all: ReadonlyMap<string, Choice>): Uint8Array[] =>
  each(all, (choice) => ({
    1: to.location(choice.location),
    2: to.text(choice.name),
    3: choice.consuming,
    4: to.expr(choice.controllers),
    5: choice.observers && to.expr(choice.observers),
    6: to.typed(choice.arg),
    8: to.type(choice.returnType),
    9: to.expr(choice.update),
    10: to.text(choice.self),
    1001: choice.authorizers && to.expr(choice.authorizers),
  }));

const template = (to: ExpressionEncoder, { key, ...rest }: Template): Fields => ({
  1: to.name(rest.name),
  2: to.text(rest.param),
  3: to.expr(rest.precondition),
  4: to.expr(rest.signatories),
  6: choices(to, rest.choices),
  7: to.expr(rest.observers),
  8: to.location(rest.location),
  9: key && message({ 1: to.type(key.type), 3: to.expr(key.maintainers), 4: to.expr(key.expr) }),
  10: each(rest.implements, (instance) => ({
    1: to.ref(instance.interface),
    2: message({
      1: each([...instance.methods], ([name, expr]) => ({ 1: to.text(name), 2: to.expr(expr) })),
      2: to.expr(instance.view),
    }),
    3: to.location(instance.location),
  })),
});

const anInterface = (to: ExpressionEncoder, definition: Interface): Fields => ({
  ...header(to, definition),
  3: each(definition.methods, ({ location, name, type }) => ({
    1: to.location(location),
    2: to.text(name),
    3: to.type(type),
  })),
  4: to.text(definition.param),
  5: choices(to, definition.choices),
  6: to.type(definition.view),
  7: definition.requires.map(to.ref),
});

const aModule = (to: ExpressionEncoder, module: Module): Fields => ({
  1: to.name(module.name),
  2: message({ 1: true, 2: true, 3: true }),
  3: each(module.synonyms, (synonym) => ({
    ...header(to, synonym),
    3: synonym.params.map(to.typeVar),
    4: to.type(synonym.type),
  })),
  4: each(module.dataTypes, (data) => ({
    ...header(to, data),
    3: data.params.map(to.typeVar),
    4: data.serializable,
    ...shape(to, data.shape),
  })),
  5: each(module.values, (value) => ({
    1: to.location(value.location),
    2: message({ 1: to.name(value.name), 2: to.type(value.type) }),
    3: to.expr(value.expr),
  })),
  6: each(module.templates, (definition) => template(to, definition)),
  7: each(module.exceptions, (exception) => ({
    1: to.name(exception.name),
    2: to.location(exception.location),
    3: to.expr(exception.message),
  })),
  8: each(module.interfaces, (definition) => anInterface(to, definition)),
});

export function encodePackage(content: PackageContent): Archive {
  const flat = content.lfVersion !== '2.1';
  const to = new ExpressionEncoder(content.id ?? SELF, flat, content.stablePackageIds ?? []);
  const pkg = message({
    1: each(content.modules, (module) => aModule(to, module)),
    4: message({ 1: to.text(content.name), 2: to.text(content.version) }),
    2: to.strings.entries,
    3: to.names.entries,
    5: to.types.entries,
    7: to.exprs.entries,
    9: flat ? message({ 1: to.imports.entries }) : undefined,
  });
  return archiveOfPayload(message({ 3: content.lfVersion.slice('2.'.length), 4: pkg }));
}
