// The forms that a `do` block is compiled to.
import { callOf, coreOf, type Code } from './code-tree';

export interface Link {
  role: 'let' | 'bind' | 'result';
  name: string;
  code: Code;
}

/** The chain of lets and binds that starts here. It ends with one result. */
export function chainOf(start: Code): Link[] {
  const links: Link[] = [];
  for (let code = start; ;) {
    const { expr, children } = coreOf(code);
    if (expr.kind === 'let' || expr.kind === 'block') {
      const role = expr.kind === 'let' ? 'let' : 'bind';
      expr.bindings.forEach(({ name }, at) => links.push({ role, name, code: children[at] }));
      code = children.at(-1)!;
      continue;
    }
    // Outside `Update`, and in code for any monad, a bind is a call.
    const { name, args } = callOf(code);
    const rest = name === '>>=' && args.length >= 2 ? coreOf(args.at(-1)!) : undefined;
    if (rest?.expr.kind !== 'lambda' || rest.expr.params.length > 1) {
      return [...links, { role: 'result', name: '_', code }];
    }
    args.at(-2)!.isBound = true;
    rest.continuesBlock = true;
    links.push({ role: 'bind', name: rest.expr.params[0].name, code: args.at(-2)! });
    code = rest.children[0];
  }
}

/** Under `ApplicativeDo`, independent statements become `fmap (\a b -> result) x <*> y`. */
export function applicativeChain(result: Link): Link[] {
  const actions: Code[] = [];
  let call = callOf(result.code);
  for (; call.name === '<*>' && call.args.length === 2; call = callOf(call.args[0])) {
    actions.unshift(call.args[1]);
  }
  if (call.name !== 'fmap' || call.args.length !== 2) return [result];
  actions.unshift(call.args[1]);
  const names: string[] = [];
  let body = call.args[0];
  for (let at = coreOf(body); at.expr.kind === 'lambda'; at = coreOf(body)) {
    names.push(...at.expr.params.map(({ name }) => name));
    body = at.children[0];
  }
  if (names.length !== actions.length) return [result];
  for (const action of actions) action.runsLater = true;
  const binds = actions.map((code, at): Link => ({ role: 'bind', name: names[at], code }));
  return [...binds, ...chainOf(body)];
}

/** Statements that depend on each other are one operand of `<*>`. */
export function statementsOfOperand(operand: Link): Link[] {
  const links = operand.code.runsLater ? chainOf(operand.code) : [];
  if (links.length < 2) return [operand];
  return links.map((link) => (link.role === 'result' ? { ...link, role: 'bind' } : link));
}

const MATCH_FAILURE = /^Pattern match failure in do expression|\.daml:[\d(].*\|/;

function isMatchFailure(code: Code): boolean {
  const { expr, children } = coreOf(code);
  if (expr.kind === 'text') return MATCH_FAILURE.test(expr.value);
  if (expr.kind === 'var') return /^fail\d*$/.test(expr.name);
  // Outside `Update`, the message is bound before it is passed to `fail`.
  if (expr.kind === 'let')
    return (
      children.length === 2 &&
      coreOf(children[0]).expr.kind === 'text' &&
      isMatchFailure(children[0])
    );
  return expr.kind === 'apply' && children.some(isMatchFailure);
}

/** What follows a pattern that can fail, as in `Some x <- action`. */
export function afterPattern(code: Code): Code | undefined {
  const { expr, children } = coreOf(code);
  if (expr.kind !== 'case') return undefined;
  const live = children.slice(1).filter((body) => !isMatchFailure(body));
  return live.length === 1 ? live[0] : undefined;
}
