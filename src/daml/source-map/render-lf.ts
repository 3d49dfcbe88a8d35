// Shows compiled code much as Daml would be written, for packages that came with no source.
import type { Expr, Pattern } from '../lf/ast';
import { unmangle } from '../lf/lookup';
import { chainOf } from './chain';
import { bodyOf, callOf, coreOf, isMadeUp, type Code } from './code-tree';
import { fieldBehind } from './words';

const OPERATORS: Record<string, string> = {
  EQUAL: '==',
  LESS: '<',
  LESS_EQ: '<=',
  GREATER: '>',
  GREATER_EQ: '>=',
  ADD_INT64: '+',
  SUB_INT64: '-',
  MUL_INT64: '*',
  DIV_INT64: '/',
  MOD_INT64: '%',
  APPEND_TEXT: '<>',
};

/** Type class dictionaries and call stacks, which the source does not write. */
function isImplicit(code: Code): boolean {
  const { head, name } = callOf(code);
  const text = name ?? (head.expr.kind === 'var' ? unmangle(head.expr.name) : '');
  return /^\$[fd]/.test(text) && !text.startsWith('$dm');
}

function patternText(pattern: Pattern): string {
  switch (pattern.kind) {
    case 'default':
      return '_';
    case 'variant':
      return `${unmangle(pattern.name)} ${unmangle(pattern.binder)}`;
    case 'cons':
      return `${unmangle(pattern.head)} :: ${unmangle(pattern.tail)}`;
    case 'some':
      return `Some ${unmangle(pattern.binder)}`;
    default:
      return atomText(pattern) ?? '';
  }
}

function atomText(expr: Expr | Pattern): string | undefined {
  switch (expr.kind) {
    case 'unit':
      return '()';
    case 'nil':
      return '[]';
    case 'none':
      return 'None';
    case 'bool':
      return expr.value ? 'True' : 'False';
    case 'text':
      return JSON.stringify(expr.value);
    case 'numeric':
      return expr.value.replace(/0*$/, '').replace(/\.$/, '.0');
    case 'int64':
    case 'failureCategory':
      return String(expr.value);
    case 'timestamp':
    case 'date':
      return `(${expr.kind} ${expr.value})`;
    case 'enum':
    case 'builtin':
    case 'unsupported':
    case 'var':
      return unmangle(expr.name);
    default:
      return undefined;
  }
}

/** The word for a form that is shown as a call, with the names that it carries. */
function keywordOf(expr: Expr): string {
  if (expr.kind === 'some') return 'Some';
  if (expr.kind === 'variant') return unmangle(expr.name);
  if (expr.kind === 'callInterface') return unmangle(expr.method);
  const ref = 'template' in expr ? expr.template : 'interface' in expr ? expr.interface : undefined;
  return unmangle(ref ? `${expr.kind} @${ref.entityName}` : expr.kind);
}

/** `\this -> create this`, which stands for plain `create`. */
function wrappedAction(head: Code): Expr | undefined {
  if (head.expr.kind !== 'lambda') return undefined;
  const { expr, children } = coreOf(bodyOf(head));
  const isPlain = children.every((child) => coreOf(child).expr.kind === 'var');
  return isPlain && /^(?:create|fetch|exercise)/.test(expr.kind) ? expr : undefined;
}

/** `ds3 = this.total`, which is shown as `total` where it is used. */
function isFieldAlias(name: string, code: Code): boolean {
  const { expr, children } = coreOf(code);
  if (!isMadeUp(name)) return false;
  if (expr.kind !== 'project') return expr.kind === 'unit' || name.startsWith('$$d');
  const record = coreOf(children[0]).expr;
  return record.kind === 'var' && ['this', 'arg'].includes(record.name);
}

class Renderer {
  readonly lines = [''];
  private depth = 0;
  private readonly aliases = new Set<string>();

  write(text: string): void {
    this.lines[this.lines.length - 1] += text;
  }

  private indented(draw: () => void): void {
    this.depth++;
    draw();
    this.depth--;
  }

  private newLine(text = ''): void {
    this.lines.push('  '.repeat(this.depth) + text);
  }

  private statement(code: Code, prefix: string): void {
    this.newLine(prefix);
    const [line, column] = [this.lines.length - 1, this.depth * 2];
    this.expression(code);
    code.span = {
      line,
      column,
      endLine: this.lines.length - 1,
      endColumn: this.lines.at(-1)!.length,
    };
  }

  /** A chain, or a single expression, on lines of its own. */
  block(code: Code): void {
    const links = chainOf(code);
    if (links.some(({ role }) => role === 'bind')) this.write(' do');
    this.indented(() => {
      for (const { role, name, code: part } of links) {
        if (role === 'let' && isFieldAlias(name, part)) this.aliases.add(name);
        else if (role === 'let') this.statement(part, `let ${unmangle(name)} = `);
        else this.statement(part, name === '_' ? '' : `${unmangle(name)} <- `);
      }
    });
  }

  /** Notes the fields that are re-bound among the parameters, and gives the parameters. */
  parameters(body: Code, outermost: Code): string[] {
    const names: string[] = [];
    for (let at = body; at !== outermost && at.parent; at = at.parent) {
      const { expr, children } = at.parent;
      if (expr.kind === 'lambda') names.unshift(...expr.params.map(({ name }) => unmangle(name)));
      if (expr.kind !== 'let') continue;
      expr.bindings.forEach(
        ({ name }, i) => isFieldAlias(name, children[i]) && this.aliases.add(name),
      );
    }
    return names.filter((name) => !name.startsWith('$d'));
  }

  private list(parts: Code[], separator: string, draw: (part: Code) => void): void {
    parts.forEach((part, at) => {
      if (at > 0) this.write(separator);
      draw(part);
    });
  }

  private operand(code: Code): void {
    const { head, args } = callOf(code);
    const isBare =
      args.every(isImplicit) &&
      (head.children.length === 0 || /^(?:project|structProject)$/.test(head.expr.kind));
    if (!isBare) this.write('(');
    this.expression(code);
    if (!isBare) this.write(')');
  }

  private call(code: Code): void {
    const { head, name: called, args: all } = callOf(code);
    const args = all.filter((arg) => !isImplicit(arg));
    const action = wrappedAction(head);
    const name = head.expr.kind === 'builtin' ? OPERATORS[head.expr.name] : called;
    const isOperator = name !== undefined && !/\w/.test(name);
    if (isOperator && args.length === 2) {
      return this.list(args, ` ${name} `, (arg) => this.operand(arg));
    }
    if (action) this.write(keywordOf(action));
    else if (name) this.write(isOperator ? `(${name})` : name.replace(/^\$W/, ''));
    else this.operand(head);
    this.operands(args);
  }

  private operands(args: Code[]): void {
    for (const arg of args) {
      this.write(' ');
      this.operand(arg);
    }
  }

  private fields(names: string[], values: Code[]): void {
    this.write(' with');
    this.indented(() =>
      names.forEach((name, at) => {
        if (names.length > 1) this.newLine();
        else this.write(' ');
        this.write(`${unmangle(name)} = `);
        this.expression(values[at]);
      }),
    );
  }

  private expression(code: Code): void {
    const core = coreOf(code);
    const { expr, children } = core;
    if (chainOf(code).length > 1) {
      this.lines.push(this.lines.pop()!.replace(/ $/, ''));
      return this.block(code);
    }
    switch (expr.kind) {
      case 'var': {
        const field = this.aliases.has(expr.name) ? fieldBehind(core, expr.name) : undefined;
        return this.write(unmangle(field ?? expr.name));
      }
      case 'apply':
      case 'value':
        return this.call(core);
      case 'lambda': {
        const body = bodyOf(core);
        this.write(`\\${this.parameters(body, core).join(' ')} ->`);
        body.functionName = 'lambda';
        return this.block(body);
      }
      case 'case':
        this.write('case ');
        this.expression(children[0]);
        this.write(' of');
        return this.indented(() =>
          expr.alternatives.forEach(({ pattern }, at) => {
            this.newLine(`${patternText(pattern)} ->`);
            this.block(children[at + 1]);
          }),
        );
      case 'project':
      case 'structProject':
        this.operand(children[0]);
        return this.write(`.${unmangle(expr.field)}`);
      case 'record':
      case 'struct': {
        this.write(expr.kind === 'record' ? unmangle(expr.ref.entityName) : 'struct');
        const names = expr.fields.map(({ name }) => name);
        return names.length > 0 ? this.fields(names, children) : undefined;
      }
      case 'recordUpdate':
      case 'structUpdate':
        this.operand(children[0]);
        return this.fields([expr.field], [children[1]]);
      case 'cons':
        this.write('[');
        this.list(children.slice(0, -1), ', ', (item) => this.expression(item));
        this.write(']');
        if (coreOf(children.at(-1)!).expr.kind === 'nil') return;
        this.write(' ++ ');
        return this.operand(children.at(-1)!);
      default:
        this.write(atomText(expr) ?? keywordOf(expr));
        if ('choice' in expr) this.write(` @${unmangle(expr.choice)}`);
        return this.operands(children);
    }
  }
}

/** The text of one definition. It also sets the `span` of each statement in `body`. */
export function renderLf(title: string, body: Code, root: Code): string {
  const renderer = new Renderer();
  renderer.write('-- No source came with this package. This is its compiled code, made readable.');
  renderer.lines.push('', [title, ...renderer.parameters(body, root), '='].join(' '));
  renderer.block(body);
  return `${renderer.lines.join('\n')}\n`;
}
