// Daml's layout rule (Haskell 2010, section 10.3, with blocks for `with`, `try` and `catch`).
import type { Span, Token } from './tokens';

/** A bracketed or indented part. A bracket has one item; a block has one per line or `;`. */
export interface Group extends Span {
  kind: 'group';
  opener: Token;
  items: Term[][];
}

export type Term = Token | Group;

const MAX_NESTING = 200;
const BLOCK_KEYWORDS = new Set(['do', 'let', 'of', 'where', 'with', 'catch']);
const CLOSERS: Record<string, string> = { ')': '(', ']': '[', '}': '{' };

interface Context {
  group: Group;
  /** Absent for a bracket, and for a block in braces. */
  indent?: number;
  braces?: boolean;
  /** The `if`, `then`, `case`, `let` and `try` of the current item that await their other half. */
  awaiting: string[];
}

const AWAITED_BY = new Map([
  ['then', 'if'],
  ['else', 'then'],
  ['of', 'case'],
  ['in', 'let'],
  ['catch', 'try'],
]);

/** Whether the term is that keyword or symbol. */
export const is = (term: Term | undefined, text: string): boolean =>
  (term?.kind === 'name' || term?.kind === 'symbol') && term.text === text && !term.qualifier;

export const isGroup = (term: Term | undefined, opener: string): term is Group =>
  term?.kind === 'group' && term.opener.text === opener;

export function spanOf(terms: readonly Span[]): Span {
  const { line, column } = terms[0];
  const { endLine, endColumn } = terms[terms.length - 1];
  return { line, column, endLine, endColumn };
}

export function tokensOf(terms: readonly Term[], into: Token[] = []): Token[] {
  for (const term of terms) {
    if (term.kind !== 'group') into.push(term);
    else for (const item of term.items) tokensOf(item, into);
  }
  return into;
}

/** The items of the whole file; a module with a header is one item that ends in a `where` block. */
export function layOut(tokens: readonly Token[]): Term[][] {
  if (tokens.length === 0) return [];
  const groupAt = (opener: Token): Group => ({
    kind: 'group',
    opener,
    items: [[]],
    ...spanOf([opener]),
  });
  const root = groupAt({ ...tokens[0], text: '' });
  const stack: Context[] = [{ group: root, awaiting: [] }];
  const top = (): Context => stack[stack.length - 1];
  let previous = tokens[0];

  const append = (term: Term): void => void top().group.items.at(-1)!.push(term);
  const nextItem = (): void => {
    top().group.items.push([]);
    top().awaiting = [];
  };
  const closeTo = (depth: number, last = previous): void => {
    while (stack.length > depth) {
      const { group } = stack.pop()!;
      group.items = group.items.filter((item) => item.length > 0);
      group.endLine = last.endLine;
      group.endColumn = last.endColumn;
    }
  };
  const open = (opener: Token, context: Partial<Context>): void => {
    if (stack.length > MAX_NESTING) return append(opener);
    const group = groupAt(opener);
    append(group);
    stack.push({ group, awaiting: [], ...context });
  };
  /** The innermost context that passes the test, looking no further than the nearest bracket. */
  const within = (test: (context: Context) => boolean): number => {
    const at = stack.findLastIndex((context) => test(context) || context.indent === undefined);
    return test(stack[at]) ? at : -1;
  };

  for (let at = 0; at < tokens.length; previous = tokens[at++]) {
    const token = tokens[at];
    const word = token.kind === 'text' || token.qualifier ? '' : token.text;
    const awaited = AWAITED_BY.get(word);

    if (token.startsLine) {
      while ((top().indent ?? -1) > token.indent) closeTo(stack.length - 1);
      const { indent, group, awaiting } = top();
      if (indent === token.indent && !(awaited && awaiting.includes(awaited))) {
        if (word === 'where' || word === 'deriving') closeTo(stack.length - 1);
        else if (group.items.at(-1)!.length > 0) nextItem();
      }
    }

    if (awaited) {
      const owner = within(({ awaiting }) => awaiting.includes(awaited));
      if (owner >= 0) {
        closeTo(owner + 1);
        top().awaiting.length = top().awaiting.lastIndexOf(awaited);
      }
    } else if (word === 'where' || word === 'controller') {
      while (top().indent !== undefined && ['do', 'with'].includes(top().group.opener.text)) {
        closeTo(stack.length - 1);
      }
    } else if (word === ',' && top().group.opener.text !== 'with') {
      const inGuard = top()
        .group.items.at(-1)!
        .some((term) => is(term, '|'));
      const owner = within(({ group }) => ['(', '[', 'with'].includes(group.opener.text));
      if (owner > 0 && !inGuard) closeTo(owner + 1);
    }

    const lambdaCase = word === 'case' && is(previous, '\\');
    if (['if', 'then', 'let', 'try'].includes(word) || (word === 'case' && !lambdaCase)) {
      top().awaiting.push(word);
    }

    if (Object.hasOwn(CLOSERS, word)) {
      const owner = stack.findLastIndex((context) => context.indent === undefined);
      const { group, braces } = stack[owner];
      if (CLOSERS[word] === (braces ? '{' : group.opener.text)) {
        closeTo(owner + 1);
        closeTo(owner, token);
      }
    } else if (word === '(' || word === '[' || word === '{') open(token, {});
    else if (word === ';') nextItem();
    else if (BLOCK_KEYWORDS.has(word) || lambdaCase) {
      const next = tokens[at + 1];
      const outer = stack.findLast((context) => context.indent !== undefined)?.indent ?? -1;
      if (is(next, '{')) {
        open(token, { braces: true });
        at++;
      } else if (next && (next.indent > outer || top().indent === undefined)) {
        open(token, { indent: next.indent });
      } else append({ ...groupAt(token), items: [] });
    } else append(token);
  }
  closeTo(0);
  return root.items;
}
