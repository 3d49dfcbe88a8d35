// Reads just enough of an expression to tell its statements and its branches.
import { is, isGroup, spanOf, type Term } from './layout';
import type { Span } from './tokens';

/** A right-hand side, with what selects it. */
export interface Clause {
  pattern: Term[];
  body: Term[];
  /** The bindings of a `where` that scopes over several guards. */
  shared?: Term[][];
}

/** Code inside a statement that runs apart from it: maybe never, maybe often. */
export interface Arm extends Clause {
  kind: 'branch' | 'lambda' | 'block';
  /** For a branch of an `if`, the value of the condition. */
  when?: boolean;
  /** It begins a function of this name. */
  functionName?: string;
  /** Its function is not bound to its name, but stands where it is used. */
  isInlined?: boolean;
}

export interface Statement {
  /** A `result` ends its sequence; a `bind` is any other action, with or without `<-`. */
  role: 'let' | 'bind' | 'result';
  span: Span;
  /** What it binds, when that is a plain name. */
  name?: string;
  pattern: Term[];
  body: Term[];
  /** Of a local function, or of a binding with guards. */
  arms?: Arm[];
}

export interface Binding {
  name?: string;
  isFunction: boolean;
  span: Span;
  terms: Term[];
  clauses: Clause[];
}

const indexOf = (terms: Term[], text: string, from = 0): number =>
  terms.findIndex((term, at) => at >= from && is(term, text));

const variableOf = (term: Term | undefined): string | undefined =>
  term?.kind === 'name' && /^[\p{Ll}_]/u.test(term.text) ? term.text : undefined;

function splitAt(terms: Term[], text: string): Term[][] {
  const parts: Term[][] = [[]];
  for (const term of terms) {
    if (is(term, text)) parts.push([]);
    else parts.at(-1)!.push(term);
  }
  return parts;
}

/** Splits `pattern | guard = a | guard = b`, or the plain `pattern = a`. */
function clausesOf(item: Term[], arrow: '=' | '->'): Clause[] {
  const split = indexOf(item, arrow);
  const bar = indexOf(item, '|');
  if (split < 0 || split === item.length - 1) return [];
  if (bar < 0 || bar > split) {
    return [{ pattern: item.slice(0, split), body: item.slice(split + 1) }];
  }
  const last = item.at(-1);
  const shared = isGroup(last, 'where') ? last.items : undefined;
  const [pattern, ...guarded] = splitAt(shared ? item.slice(0, -1) : item, '|');
  return guarded
    .flatMap((part) => clausesOf(part, arrow))
    .map(({ body }) => ({ pattern, body, shared }));
}

/** The definitions among some items, with the clauses of one function together. */
export function bindingsOf(items: Term[][]): Binding[] {
  const bindings: Binding[] = [];
  for (const item of items) {
    const clauses = clausesOf(item, '=');
    if (clauses.length === 0) continue;
    const [first, second, third] = clauses[0].pattern;
    const infix = is(second, '`') ? variableOf(third) : undefined;
    const isPattern = second?.kind === 'symbol' && !is(second, ':');
    const name = infix ?? (isPattern ? undefined : variableOf(first));
    const isFunction = name !== undefined && second !== undefined && !is(second, ':');
    const previous = bindings.at(-1);
    if (isFunction && previous?.name === name) {
      previous.clauses.push(...clauses);
      previous.terms = [...previous.terms, ...item];
      previous.span = spanOf(previous.terms);
    } else bindings.push({ name, isFunction, span: spanOf(item), terms: item, clauses });
  }
  return bindings;
}

export const letsOf = (items: Term[][]): Statement[] =>
  bindingsOf(items).map(({ name, isFunction, span, terms, clauses }) => {
    const [{ pattern, body }] = clauses;
    if (!isFunction && clauses.length === 1) return { role: 'let', span, name, pattern, body };
    const kind = isFunction && clauses.length === 1 ? 'lambda' : 'branch';
    const functionName = isFunction ? name : undefined;
    const arms = clauses.map((clause): Arm => ({ ...clause, kind, functionName }));
    return { role: 'let', span, name, pattern: [], body: terms, arms };
  });

function bindOf(item: Term[]): Statement {
  const arrow = indexOf(item, '<-');
  const pattern = item.slice(0, Math.max(arrow, 0));
  const plain = pattern.length === 1 || is(pattern[1], ':');
  const name = plain ? variableOf(pattern[0]) : undefined;
  return { role: 'bind', span: spanOf(item), name, pattern, body: item.slice(arrow + 1) };
}

/** The steps of an expression, in the order written. All but `let`s run in that order too. */
export function statementsOf(terms: Term[]): Statement[] {
  const [first] = terms;
  const last = terms.at(-1);
  if (!first) return [];
  if (isGroup(last, 'where')) return [...letsOf(last.items), ...statementsOf(terms.slice(0, -1))];
  if (isGroup(first, 'let') && (terms.length === 1 || is(terms[1], 'in'))) {
    return [...letsOf(first.items), ...statementsOf(terms.slice(2))];
  }
  if (terms.length === 1 && isGroup(first, '(') && first.items.length === 1) {
    if (indexOf(first.items[0], ',') < 0) return statementsOf(first.items[0]);
  }
  if (terms.length === 1 && isGroup(first, 'do')) {
    return first.items.flatMap((item, at) =>
      at === first.items.length - 1 || (item.length === 1 && isGroup(item[0], 'let'))
        ? statementsOf(item)
        : [bindOf(item)],
    );
  }
  return [{ role: 'result', span: spanOf(terms), pattern: [], body: terms }];
}

/** Whether the expression is itself a `do` or a `let`. */
export const isSequence = (terms: Term[]): boolean =>
  (terms.length === 1 && isGroup(terms[0], 'do')) ||
  isGroup(terms[0], 'let') ||
  isGroup(terms.at(-1), 'where');

/** Where `keyword` of the `if` at `start` stands, passing over the `if`s inside it. */
function partOfIf(terms: Term[], start: number, keyword: string): number {
  let depth = 0;
  for (let at = start + 1; at < terms.length; at++) {
    if (depth === 0 && is(terms[at], keyword)) return at;
    if (is(terms[at], 'if')) depth++;
    else if (is(terms[at], 'else')) depth--;
  }
  return -1;
}

const branchesOf = (items: Term[][], functionName?: string): Arm[] =>
  items
    .flatMap((item) => clausesOf(item, '->'))
    .map((clause) => ({ ...clause, kind: 'branch', functionName }));

/** The arms of a form at `at` that reaches to the end of the expression. */
function trailingArms(terms: Term[], at: number): Arm[] | undefined {
  const term = terms[at];
  if (is(term, 'if')) {
    if (is(terms[at + 1], '|')) return branchesOf([terms.slice(at + 1)]);
    const [then, otherwise] = [partOfIf(terms, at, 'then'), partOfIf(terms, at, 'else')];
    if (then < 0 || otherwise < then) return [];
    return [
      ...armsOf(terms.slice(at + 1, then)),
      { kind: 'branch', pattern: [], when: true, body: terms.slice(then + 1, otherwise) },
      { kind: 'branch', pattern: [], when: false, body: terms.slice(otherwise + 1) },
    ];
  }
  if (is(term, '\\') && !isGroup(terms[at + 1], 'case')) {
    const [clause] = clausesOf(terms.slice(at + 1), '->');
    return clause ? [{ ...clause, kind: 'lambda', functionName: 'lambda' }] : [];
  }
  const conditional = is(term, '$') && (is(terms[0], 'when') || is(terms[0], 'unless'));
  if (conditional || isGroup(term, 'let')) {
    return [{ kind: 'block', pattern: [], body: terms.slice(conditional ? at + 1 : at) }];
  }
  return undefined;
}

/** The outermost arms of an expression. */
export function armsOf(terms: Term[]): Arm[] {
  const arms: Arm[] = [];
  for (const [at, term] of terms.entries()) {
    const trailing = trailingArms(terms, at);
    if (trailing) return [...arms, ...trailing.filter(({ body }) => body.length > 0)];
    if (term.kind !== 'group') continue;
    const opener = term.opener.text;
    if (opener === 'do') arms.push({ kind: 'block', pattern: [], body: [term] });
    else if (opener === 'of' || opener === 'catch') arms.push(...branchesOf(term.items));
    else if (opener === 'case') arms.push(...branchesOf(term.items, 'lambda'));
    else arms.push(...term.items.flatMap((item) => splitAt(item, ',')).flatMap(armsOf));
  }
  return arms;
}
