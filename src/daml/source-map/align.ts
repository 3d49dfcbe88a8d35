// Gives compiled code the positions of the statements that it came from. The chain of binds keeps
// the order of a `do` block; names and literals confirm it, and tell the branches apart.
import { once } from '../lf/interned';
import { afterPattern, applicativeChain, chainOf, statementsOfOperand, type Link } from './chain';
import { descendantsOf, type Code } from './code-tree';
import { is, type Term } from '../syntax/layout';
import { matchActions, matchArms, namedLet, patternLet, type Alike } from './match';
import { armsOf, isSequence, letsOf, statementsOf } from '../syntax/statements';
import type { Arm, Clause, Statement } from '../syntax/statements';
import type { Span } from '../syntax/tokens';
import { codeWords, common, similarityIn, sourceWords, type Words } from './words';

class Aligner {
  readonly missed: Span[] = [];

  constructor(
    private readonly wordsOf: (code: Code) => Words,
    private readonly choiceBody?: Code,
  ) {}

  clauses(clauses: Clause[], code: Code): void {
    if (clauses.length > 1) {
      return this.arms(
        clauses.map((clause) => ({ ...clause, kind: 'branch' })),
        [code],
      );
    }
    let body = clauses[0]?.body ?? [];
    // The code has no seam between a function's parameters and those of a lambda that it returns.
    while (is(body[0], '\\') && body.some((term) => is(term, '->'))) {
      body = body.slice(body.findIndex((term) => is(term, '->')) + 1);
    }
    this.sequence(body, code);
  }

  private sequence(terms: Term[], code: Code): void {
    const statements = statementsOf(terms);
    const similarity = once(() => similarityIn(common(sourceWords(terms), this.wordsOf(code))));
    const alike = ({ body }: Statement, link: Link): number =>
      similarity()(sourceWords(body), this.wordsOf(link.code));

    const actions = statements.filter(({ role }) => role !== 'let');
    const links = chainOf(code);
    const patterns: [check: Code, bindsBefore: number][] = [];
    const bindCount = (): number => links.filter(({ role }) => role === 'bind').length;
    const isShort = (): boolean =>
      bindCount() < actions.length - 1 || !/^(?:case|\\)$/.test(firstWord(actions.at(-1)));
    for (let rest; isShort() && (rest = afterPattern(links.at(-1)!.code));) {
      patterns.push([links.pop()!.code, bindCount()]);
      links.push(...chainOf(rest));
    }

    if (bindCount() < actions.length - 1 && code === this.choiceBody) {
      const operands = applicativeChain(links.pop()!);
      const isWhole =
        bindCount() + operands.filter(({ role }) => role === 'bind').length >= actions.length - 1;
      links.push(...(isWhole ? operands : operands.flatMap(statementsOfOperand)));
    }

    const steps = links.filter(({ role }) => role !== 'let');
    const matches = matchActions(actions, steps, alike);
    for (const [check, bindsBefore] of patterns) {
      const bind = actions.find((each) => matches.get(each) === steps[bindsBefore - 1]);
      if (bind && bind.pattern.length > 0 && !bind.name) check.within = bind.span;
    }
    this.matchLets(statements, links, matches, alike);

    const taken = new Set(matches.values());
    // The compiler binds a branch that several patterns share ahead of the case.
    const spare = links.filter((link) => link.role === 'let' && !taken.has(link));
    for (const statement of statements) {
      const link = matches.get(statement);
      if (link) this.statement(statement, link.code, statement.role === 'result' ? spare : []);
    }
    for (const statement of statements.filter((each) => !matches.has(each))) {
      const inlined = statement.arms?.map((arm) => ({ ...arm, isInlined: true }));
      if (inlined?.[0].functionName) this.arms(inlined, [code]);
      else this.miss([statement]);
    }
  }

  private matchLets(
    statements: Statement[],
    links: Link[],
    matches: Map<Statement, Link>,
    alike: Alike,
  ): void {
    const placeOf = (statement: Statement | undefined): number =>
      links.indexOf(matches.get(statement!)!);
    const isAnchor = (each: Statement): boolean => each.role !== 'let' && matches.has(each);
    const free = new Set(links.filter(({ role }) => role === 'let'));
    for (const named of [true, false]) {
      for (const [at, statement] of statements.entries()) {
        if (statement.role !== 'let' || (statement.name !== undefined) !== named) continue;
        const from = placeOf(statements.slice(0, at).findLast(isAnchor));
        const to = placeOf(statements.slice(at).find(isAnchor));
        const near = links.slice(from + 1, to < 0 ? undefined : to).filter((l) => free.has(l));
        const link = named
          ? namedLet(statement, near, alike)
          : patternLet(statement, near, alike, this.wordsOf);
        if (!link) continue;
        matches.set(statement, link);
        free.delete(link);
      }
    }
  }

  private statement(statement: Statement, code: Code, spare: Link[]): void {
    // To define a function is no step; its body has the stops.
    if (statement.arms?.[0].functionName) code.within = statement.span;
    else code.span = statement.span;
    if (isSequence(statement.body) && !statement.arms && chainOf(code).length > 1) {
      return this.sequence(statement.body, code);
    }
    const arms = innerArms(statement);
    const [only] = arms;
    if (arms.length === 1 && only.kind === 'block' && isSequence(statement.body)) {
      // A `do` of one action, or a `let` whose bindings were inlined, leaves no trace of its own.
      const statements = statementsOf(only.body);
      const last = statements.at(-1);
      if (last && statements.every(({ role }) => role !== 'bind')) {
        this.miss(statements.slice(0, -1));
        return this.statement(last, code, spare);
      }
    }
    this.arms(arms, [code, ...spare.map((link) => link.code)]);
  }

  private arms(arms: Arm[], roots: Code[]): void {
    if (arms.length === 0) return;
    const parts = roots.flatMap((root) => descendantsOf(root).slice(1));
    const free = parts.filter(({ span }) => !span);
    const matches = matchArms(arms, roots, free, this.wordsOf);
    for (const arm of arms) {
      const code = matches.get(arm);
      if (!code) this.miss(statementsOf(arm.body));
      else {
        code.functionName = arm.functionName;
        this.sequence(arm.body, code);
      }
    }
    for (const shared of new Set(arms.map((arm) => arm.shared))) {
      if (shared) this.sharedLets(letsOf(shared), roots);
    }
  }

  private sharedLets(statements: Statement[], roots: Code[]): void {
    const lets = roots
      .flatMap(descendantsOf)
      .flatMap(({ expr, children }) =>
        expr.kind === 'let'
          ? expr.bindings.map(({ name }, at) => ({ name, at: children[at] }))
          : [],
      );
    for (const statement of statements) {
      const found = lets.filter(({ name, at }) => name === statement.name && !at.span);
      if (found.length === 1) this.statement(statement, found[0].at, []);
      else this.miss([statement]);
    }
  }

  private miss(statements: Statement[]): void {
    for (const statement of statements) {
      this.missed.push(statement.span);
      for (const arm of innerArms(statement)) this.miss(statementsOf(arm.body));
    }
  }
}

function firstWord(statement: Statement | undefined): string {
  const first = statement?.body[0];
  return !first || first.kind === 'group' ? '' : first.text;
}

const innerArms = (statement: Statement): Arm[] => statement.arms ?? armsOf(statement.body);

export interface Alignment {
  /** The code that the clauses' right-hand sides became. */
  body: Code;
  /** Positions in a choice are strays from inlined code; elsewhere they count as evidence. */
  isChoice: boolean;
}

/** Sets the `span` of each part that a statement begins at, and gives the statements left over. */
export function align(clauses: Clause[], { body, isChoice }: Alignment): Span[] {
  const aligner = new Aligner(codeWords(!isChoice), isChoice ? body : undefined);
  aligner.clauses(clauses, body);
  return aligner.missed;
}
