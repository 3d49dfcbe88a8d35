// Decides which compiled part a statement or an arm became, or that it cannot be told.
import { bodyOf, contains, coreOf, descendantsOf, isMadeUp, isTrivial } from './code-tree';
import { patternOf, type Code } from './code-tree';
import type { Link } from './chain';
import type { Arm, Statement } from '../syntax/statements';
import { common, patternWords, similarityIn, sourceWords, stem, type Words } from './words';

/** Below this similarity, two things are not taken for the same without other evidence. */
const ALIKE = 0.6;
/** By how much a match must beat its rival. */
const MARGIN = 0.02;
const PATTERN_WEIGHT = 0.3;

const isLambdaBody = (code: Code): boolean =>
  code.parent?.expr.kind === 'lambda' && bodyOf(code.parent) === code;

function mayHold(arm: Arm, code: Code): boolean {
  if (isLambdaBody(code)) return true;
  // A local function that is called once may be replaced by its body.
  if (arm.isInlined && code.expr.kind === 'block' && code.parent!.expr.kind === 'located')
    return true;
  if (arm.kind === 'lambda') return false;
  if (patternOf(code)) return true;
  const { expr, children } = code.parent!;
  if (arm.kind === 'branch' || coreOf(code).expr.kind === 'lambda') return false;
  if (expr.kind === 'apply') return children[0] !== code;
  return !['located', 'value', 'typeApply', 'typeLambda', 'let', 'block'].includes(expr.kind);
}

interface Scored<T> {
  item: T;
  score: number;
}

function clearWinner<T>(scored: Scored<T>[]): T | undefined {
  const [best, next] = scored.toSorted((a, b) => b.score - a.score);
  return best?.score >= ALIKE && !(best.score - next?.score < MARGIN) ? best.item : undefined;
}

/** Of parts that score the same and lie one inside the other, keeps one. */
function withoutNested(scored: Scored<Code>[], keepInner: boolean): Scored<Code>[] {
  const best = Math.max(...scored.map(({ score }) => score));
  const top = scored.filter(({ score }) => score === best).map(({ item }) => item);
  const kept = keepInner ? top.findLast((code) => contains(top[0], code)) : top[0];
  return scored.filter(
    ({ item }) => item === kept || !(contains(item, kept) || contains(kept!, item)),
  );
}

/** How well the patterns and parameters on the way to the code agree with the arm's, from 0 to 1. */
function patternFit(arm: Arm, code: Code, roots: Code[]): number {
  const nearest = patternOf(code);
  if (arm.when !== undefined) return Number(nearest?.kind === 'bool' && nearest.value === arm.when);
  const wanted = new Set([...sourceWords(arm.pattern)].filter((word) => /^[\p{L}[:]/u.test(word)));
  if (wanted.size === 0) return Number(arm.kind === 'branch' && nearest?.kind === 'default');
  const passed = new Set<string>();
  for (let at: Code | undefined = code; at; at = roots.includes(at) ? undefined : at.parent) {
    const pattern = patternOf(at);
    for (const word of pattern ? patternWords(pattern) : []) passed.add(word);
    if (at !== code && at.expr.kind === 'lambda') {
      for (const { name } of at.expr.params) passed.add(stem(name));
    }
  }
  return common(wanted, passed).size / wanted.size;
}

export type Alike = (statement: Statement, link: Link) => number;

const sameName = (statement: Statement, link: Link): boolean =>
  statement.name !== undefined && stem(statement.name) === stem(link.name);

/** Pairs actions in order. Where the counts differ, each pair needs evidence of its own. */
export function matchActions(
  statements: Statement[],
  links: Link[],
  alike: Alike,
): Map<Statement, Link> {
  const fits = (statement: Statement, link: Link): boolean =>
    statement.role === link.role &&
    (isMadeUp(link.name) || sourceWords(statement.pattern).has(stem(link.name)));
  if (statements.length === links.length && statements.every((s, at) => fits(s, links[at]))) {
    return new Map(statements.map((statement, at) => [statement, links[at]]));
  }
  const score = (statement: Statement, link: Link): number =>
    fits(statement, link) ? alike(statement, link) + Number(sameName(statement, link)) / 2 : 0;
  const matches = new Map<Statement, Link>();
  let next = 0;
  for (const statement of statements) {
    const link = clearWinner(links.map((item) => ({ item, score: score(statement, item) })));
    if (!link || links.indexOf(link) < next) continue;
    if (clearWinner(statements.map((item) => ({ item, score: score(item, link) }))) !== statement) {
      continue;
    }
    matches.set(statement, link);
    next = links.indexOf(link) + 1;
  }
  return matches;
}

export function namedLet(statement: Statement, links: Link[], alike: Alike): Link | undefined {
  const exact = links.filter(({ name }) => name === statement.name);
  if (exact.length === 1) return exact[0];
  const named = links.filter((link) => sameName(statement, link));
  return clearWinner(named.map((item) => ({ item, score: alike(statement, item) })));
}

/** `let (a, b) = e` binds `e` to a made-up name, or, when `e` is a variable, only projects it. */
export function patternLet(
  statement: Statement,
  links: Link[],
  alike: Alike,
  wordsOf: (code: Code) => Words,
): Link | undefined {
  const bound = sourceWords(statement.pattern);
  const body = sourceWords(statement.body);
  const whole = { ...statement, body: [...statement.pattern, ...statement.body] };
  const computed = links.filter((link) => !isTrivial(link.code));
  const scored = computed
    .filter(({ name }) => isMadeUp(name) || bound.has(stem(name)))
    .map((item) => ({ item, score: Math.max(alike(statement, item), alike(whole, item)) }));
  return (
    clearWinner(scored) ??
    links.find(({ name, code }) => bound.has(stem(name)) && common(body, wordsOf(code)).size > 0)
  );
}

/** Gives each arm that has a clear match its part of the code. `parts` are the ones still free. */
export function matchArms(
  arms: Arm[],
  roots: Code[],
  parts: Code[],
  wordsOf: (code: Code) => Words,
): Map<Arm, Code> {
  const armWords = new Map(arms.map((arm) => [arm, sourceWords(arm.body)]));
  const vocabulary = common(
    new Set([...armWords.values()].flatMap((words) => [...words])),
    new Set(roots.flatMap((root) => [...wordsOf(root)])),
  );
  const similarity = similarityIn(vocabulary);
  const scoreOf = (arm: Arm, code: Code): number => {
    if (!mayHold(arm, code)) return 0;
    const alike = similarity(armWords.get(arm)!, wordsOf(code));
    return alike < ALIKE ? 0 : alike + PATTERN_WEIGHT * patternFit(arm, code, roots);
  };
  const matches = new Map<Arm, Code>();
  let free = parts;
  // The largest go first, and take the look-alikes inside them out of the way.
  for (const arm of arms.toSorted((a, b) => armWords.get(b)!.size - armWords.get(a)!.size)) {
    const scored: Scored<Code>[] = [];
    for (const item of free) {
      const score = scoreOf(arm, item);
      if (score > 0) scored.push({ item, score });
    }
    const code = clearWinner(
      withoutNested(scored, arm.kind === 'branch' || arm.isInlined === true),
    );
    if (!code) continue;
    const rivals = arms.filter((rival) => rival !== arm && !matches.has(rival));
    if (rivals.some((rival) => scoreOf(arm, code) - scoreOf(rival, code) < MARGIN)) continue;
    const taken = new Set(descendantsOf(code));
    for (let above = code.parent; above; above = above.parent) taken.add(above);
    free = free.filter((other) => !taken.has(other));
    matches.set(arm, code);
  }
  return matches;
}
