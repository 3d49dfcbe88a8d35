// The evidence for a match: the names, literals and positions that both sides have.
import type { Expr, Pattern } from '../lf/ast';
import { unmangle } from '../lf/lookup';
import { coreOf, isMadeUp, type Code } from './code-tree';
import { isGroup, type Term } from '../syntax/layout';

export type Words = ReadonlySet<string>;

const DECORATED = /\$|\d$/;
const DECORATION = /^\$[cW]|(?<=\D)(?<!^\$[cW])\d+$/g;

/** A name without the compiler's prefix and number. */
export function stem(name: string): string {
  const bare = DECORATED.test(name) ? unmangle(name).replace(DECORATION, '') : name;
  return bare === 'return' ? 'pure' : bare;
}

const lastPart = (dotted: string): string => dotted.slice(dotted.lastIndexOf('.') + 1);

export function sourceWords(terms: readonly Term[], words = new Set<string>()): Set<string> {
  for (const term of terms) {
    words.add(`@${term.line}:${term.column}`);
    if (term.kind === 'group') {
      if (term.items.length === 0) words.add(isGroup(term, '[') ? '[]' : '()');
      for (const item of term.items) sourceWords(item, words);
    } else if (term.kind === 'text') words.add(`"${term.text}`);
    else if (term.kind === 'number') words.add(`#${Number(term.text.replaceAll('_', ''))}`);
    else words.add(stem(term.text));
  }
  return words;
}

export function patternWords(pattern: Pattern): string[] {
  switch (pattern.kind) {
    case 'bool':
      return [pattern.value ? 'True' : 'False'];
    case 'variant':
      return [stem(pattern.name), stem(pattern.binder)];
    case 'enum':
      return [stem(pattern.name)];
    case 'nil':
      return ['[]'];
    case 'cons':
      return ['::', stem(pattern.head), stem(pattern.tail)];
    case 'none':
      return ['None'];
    case 'some':
      return ['Some', stem(pattern.binder)];
    default:
      return [];
  }
}

function ownWords(expr: Expr): string[] {
  switch (expr.kind) {
    case 'text':
      return [`"${expr.value}`];
    case 'int64':
    case 'numeric':
      return [`#${Math.abs(Number(expr.value))}`];
    case 'unit':
      return ['()'];
    case 'bool':
    case 'nil':
    case 'none':
      return patternWords(expr);
    case 'some':
      return ['Some'];
    case 'var':
    case 'enum':
    case 'variant':
      return [stem(expr.name)];
    case 'value':
      return [stem(expr.ref.entityName)];
    case 'record':
      return [lastPart(expr.ref.entityName), ...expr.fields.map(({ name }) => name)].map(stem);
    case 'project':
    case 'recordUpdate':
      return [stem(expr.field)];
    case 'structProject':
      return [stem(expr.field.replace(/^m_/, ''))];
    case 'lambda':
      return expr.params.map(({ name }) => stem(name)).filter((name) => name !== 'this');
    case 'let':
    case 'block':
      return expr.bindings.map(({ name }) => stem(name));
    case 'case':
      return expr.alternatives.flatMap(({ pattern }) =>
        pattern.kind === 'bool' ? [] : patternWords(pattern),
      );
    case 'exercise':
    case 'exerciseInterface':
      return [expr.choice === 'Archive' ? 'archive' : 'exercise'];
    case 'fetchInterface':
      return ['fetch'];
    case 'tryCatch':
      return ['try'];
    case 'callInterface':
      return [stem(expr.method)];
    default:
      return [expr.kind];
  }
}

/** The field that a made-up variable stands for, as in `ds3 = this.total`. */
export function fieldBehind(use: Code, name: string): string | undefined {
  for (let at = use; at.parent; at = at.parent) {
    const { expr, children } = at.parent;
    if (expr.kind !== 'let' && expr.kind !== 'block') continue;
    const visible = children.indexOf(at);
    const index = expr.bindings.findLastIndex((each, i) => i < visible && each.name === name);
    if (index < 0) continue;
    const bound = coreOf(children[index]).expr;
    return bound.kind === 'project' ? bound.field : undefined;
  }
  return undefined;
}

/** Gives the words of any part of one definition. */
export function codeWords(withPositions: boolean): (code: Code) => Words {
  const known = new Map<Code, Words>();
  const ownOf = (code: Code): string[] => {
    const { expr } = code;
    const own = ownWords(expr);
    const field = expr.kind === 'var' && isMadeUp(expr.name) && fieldBehind(code, expr.name);
    if (field) own.push(stem(field));
    if (expr.kind === 'located' && withPositions) {
      own.push(`@${expr.location.startLine}:${expr.location.startColumn}`);
    }
    return own;
  };
  // Few parts are asked about, so only those get a set.
  return (part) => {
    const cached = known.get(part);
    if (cached) return cached;
    const words = new Set<string>();
    for (const pending = [part]; pending.length > 0;) {
      const code = pending.pop()!;
      const whole = known.get(code);
      for (const word of whole ?? ownOf(code)) words.add(word);
      if (!whole) for (const child of code.children) pending.push(child);
    }
    words.delete('_');
    known.set(part, words);
    return words;
  };
}

export function common(a: Words, b: Words): Words {
  if (a.size > b.size) return common(b, a);
  const both = new Set<string>();
  for (const word of a) if (b.has(word)) both.add(word);
  return both;
}

/** From 0 to 1, counting only the words of the vocabulary; 0 when neither has any. */
export function similarityIn(vocabulary: Words): (a: Words, b: Words) => number {
  const counted = new Map<Words, Words>();
  const countedOf = (words: Words): Words => {
    if (!counted.has(words)) counted.set(words, common(words, vocabulary));
    return counted.get(words)!;
  };
  return (a, b) => {
    const left = countedOf(a);
    const right = countedOf(b);
    return (2 * common(left, right).size) / (left.size + right.size || 1);
  };
}
