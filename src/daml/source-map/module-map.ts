// One module with positions in it. Each definition is placed when it is first read.
import type { Choice, Expr, Module, Package, Template } from '../lf/ast';
import { once } from '../lf/interned';
import { unmangle } from '../lf/lookup';
import { align } from './align';
import {
  bodyOf,
  callOf,
  codeOf,
  coreOf,
  descendantsOf,
  entryOf,
  isLifted,
  unnamedParametersOf,
  type Code,
} from './code-tree';
import { mapLazily, overriding } from './lazy';
import { withMarkers, type Position, type SourceFile } from './markers';
import { outlineOf, type Declaration } from '../syntax/outline';
import { renderLf } from './render-lf';
import { tokenize, type Span } from '../syntax/tokens';
import { stem } from './words';

export interface DamlSource {
  path: string;
  text: string;
}

/** Where one declaration's statements are. */
export interface Placement {
  file: SourceFile;
  span: Span;
  /** In the order of the text. */
  stops: Position[];
  /** The statements for which no code was found. */
  missed: Span[];
}

/** What a definition is, to find its declaration by. */
interface Subject {
  title: string;
  kind: Declaration['kind'];
  name: string;
  owner?: string;
  implemented?: string;
}

/** The compiler moves these out of a template, into values such as `$censure3`. */
const CLAUSES = ['ensure', 'signatory', 'observer', 'key', 'maintainer'];

export const holdsLine = (span: Span, line: number): boolean =>
  span.line <= line && line <= span.endLine;

const namesIn = (text: string): (() => Set<string>) =>
  once(() => new Set(tokenize(text).flatMap(({ kind, text }) => (kind === 'name' ? [text] : []))));

/** The names before a declaration's first statement; after a `..` there, all that it uses. */
const patternNamesIn = (text: string, line: number, column: number): (() => Set<string>) =>
  once(() => {
    const all = tokenize(text);
    const head = all.filter((each) => (each.line - line || each.column - column) < 0);
    return new Set((head.some((each) => each.text === '..') ? all : head).map((each) => each.text));
  });

function firstLine(root: Code): number | undefined {
  for (const { expr } of descendantsOf(root)) {
    if (expr.kind === 'located') return expr.location.startLine;
  }
  return undefined;
}

/** The `throw` of `if $censure this then True else throw …`. */
function violationIn(root: Code): Code | undefined {
  const { expr, children } = coreOf(root);
  if (expr.kind !== 'case') return undefined;
  return children.slice(1).find((child) => coreOf(child).expr.kind === 'throw');
}

export class ModuleMap {
  readonly module: Module;
  readonly file?: SourceFile;
  readonly placements: Placement[] = [];
  private readonly packageName: string;
  private readonly declarations = once(() => outlineOf(this.file?.text ?? '').declarations);
  private readonly lines = once(() => this.file?.text.split('\n') ?? []);

  constructor(
    private readonly pkg: Package,
    plain: Module,
    source: DamlSource | undefined,
  ) {
    this.packageName = `${pkg.name}-${pkg.version}`;
    const { packageName } = this;
    this.file = source && { ...source, packageId: pkg.id, packageName, rendered: false };
    this.module = overriding(plain, {
      values: () =>
        mapLazily(plain.values, (value, name) =>
          isLifted(name) ? value : overriding(value, { expr: () => this.value(name, value.expr) }),
        ),
      templates: () => mapLazily(plain.templates, (template) => this.template(template)),
      interfaces: () =>
        mapLazily(plain.interfaces, (each) =>
          overriding(each, { choices: () => this.choices(each.name, each.choices) }),
        ),
    });
  }

  /** Places the declaration at this line of the source file. */
  placeLine(line: number): void {
    for (const declaration of this.declarations()) {
      if (holdsLine(declaration.span, line)) this.place(declaration);
    }
  }

  placeAll(): void {
    for (const declaration of this.declarations()) this.place(declaration);
  }

  private place({ kind, name, owner = '' }: Declaration): void {
    const { templates, interfaces, values } = this.module;
    const template = templates.get(owner);
    const choice = (template ?? interfaces.get(owner))?.choices.get(name);
    if (kind === 'choice') void choice?.update;
    else if (kind === 'controllers') void choice?.controllers;
    else if (kind === 'method') {
      for (const each of template?.implements ?? []) void [each.view, ...each.methods.values()];
    } else {
      void [template?.precondition, template?.signatories, template?.observers, template?.key];
      for (const each of values.keys()) if (stem(each) === stem(name)) void values.get(each)!.expr;
    }
  }

  private value(mangled: string, expr: Expr): Expr {
    const name = unmangle(mangled);
    if (!name.startsWith('$')) {
      return this.placed(expr, { title: name, kind: 'function', name });
    }
    const method = stem(mangled).replace(/^\$dm/, '');
    const kind = CLAUSES.includes(method) ? 'clause' : 'instance';
    const isWritten = this.file ? /^\$(?:c|dm)/.test(name) : kind === 'clause';
    return isWritten ? this.placed(expr, { title: method, kind, name: method }) : expr;
  }

  private choices(
    owner: string,
    choices: ReadonlyMap<string, Choice>,
  ): ReadonlyMap<string, Choice> {
    return mapLazily(choices, (choice, name) => {
      if (name === 'Archive') return choice;
      const title = unmangle(`${owner}.${name}`);
      return overriding(choice, {
        update: () => this.placed(choice.update, { title, kind: 'choice', name, owner }),
        controllers: () =>
          this.placed(choice.controllers, {
            title: `${title} controller`,
            kind: 'controllers',
            name,
            owner,
          }),
      });
    });
  }

  private template(template: Template): Template {
    const owner = template.name;
    const clause = (name: string, expr: Expr): Expr =>
      this.placed(expr, { title: `${owner} ${name}`, kind: 'clause', name, owner });
    const { key } = template;
    return overriding(template, {
      choices: () => this.choices(owner, template.choices),
      precondition: () => clause('ensure', template.precondition),
      signatories: () => clause('signatory', template.signatories),
      observers: () => clause('observer', template.observers),
      key: () => key && overriding(key, { expr: () => clause('key', key.expr) }),
      implements: () =>
        template.implements.map((instance) => {
          const implemented = instance.interface.entityName;
          const method = (expr: Expr, name: string): Expr =>
            this.placed(expr, {
              title: `${owner}.${name}`,
              kind: 'method',
              name,
              owner,
              implemented,
            });
          return overriding(instance, {
            view: () => method(instance.view, 'view'),
            methods: () => mapLazily(instance.methods, method),
          });
        }),
    });
  }

  private placed(expr: Expr, subject: Subject): Expr {
    try {
      const root = codeOf(expr, this.pkg);
      const isClause = subject.kind === 'clause' && subject.owner !== undefined;
      if (isClause && CLAUSES.includes(callOf(root).name ?? '')) return expr;
      return (
        (this.file ? this.inSource(root, subject, this.file) : this.rendered(root, subject)) ?? expr
      );
    } catch (error) {
      // Code too large to place still runs, with no positions.
      if (error instanceof RangeError) return expr;
      throw error;
    }
  }

  private declarationOf(root: Code, subject: Subject): Declaration | undefined {
    const { kind, name, owner, implemented } = subject;
    // Instances of one class, and clauses moved out of their templates, differ only by position.
    const line = owner === undefined && kind !== 'function' ? (firstLine(root) ?? -1) : undefined;
    return this.declarations().find(
      (each) =>
        each.kind === kind &&
        each.implemented === implemented &&
        (line === undefined
          ? each.name === unmangle(name) && each.owner === (owner && unmangle(owner))
          : stem(each.name) === name && holdsLine(each.span, line)),
    );
  }

  private inSource(root: Code, subject: Subject, file: SourceFile): Expr | undefined {
    const declaration = this.declarationOf(root, subject);
    if (!declaration) return undefined;
    const { kind, name, owner, span, clauses } = declaration;
    const violation = subject.name === 'ensure' && subject.owner ? violationIn(root) : undefined;
    const body = subject.owner === undefined ? bodyOf(root) : entryOf(root);
    const isChoice = kind === 'choice' || kind === 'controllers';
    const missed = violation ? [] : align(clauses, { body, isChoice });
    const header = { ...span, endLine: span.line, endColumn: this.lines()[span.line].length };
    if (violation) violation.within = span;
    else if (!descendantsOf(root).some((code) => code.span)) body.span = header;
    else if (!body.span) body.within ??= header;

    const title = kind === 'clause' ? `${owner} ${name}` : subject.title;
    const text = this.lines()
      .slice(span.line, span.endLine + 1)
      .join('\n');
    const first = descendantsOf(root).find((code) => code.span)?.span ?? span;
    const routine = {
      name: title,
      kind,
      file,
      names: namesIn(text),
      moduleName: this.module.name,
      unnamedParameters: unnamedParametersOf(body),
      patternNames: patternNamesIn(text, first.line - span.line, first.column),
    };
    return this.record(withMarkers(root, routine, header), { file, span, missed });
  }

  private rendered(root: Code, { title, kind, owner }: Subject): Expr {
    const body = owner === undefined ? bodyOf(root) : entryOf(root);
    const text = renderLf(title, body, root);
    const path = `${this.module.name}/${title.replace(/[^\w.]+/g, '-')}.lf`;
    const file = {
      packageId: this.pkg.id,
      packageName: this.packageName,
      path,
      text,
      rendered: true,
    };
    const span = { line: 2, column: 0, endLine: text.split('\n').length, endColumn: 0 };
    const names = namesIn(text);
    const routine = {
      name: title,
      kind,
      file,
      names,
      moduleName: this.module.name,
      unnamedParameters: [],
      patternNames: names,
    };
    return this.record(withMarkers(root, routine, { ...span, endLine: 2 }), {
      file,
      span,
      missed: [],
    });
  }

  private record(
    { expr, stops }: ReturnType<typeof withMarkers>,
    placement: Omit<Placement, 'stops'>,
  ): Expr {
    stops.sort((a, b) => a.span.line - b.span.line || a.span.column - b.span.column);
    if (stops.length > 0) this.placements.push({ ...placement, stops });
    return expr;
  }
}
