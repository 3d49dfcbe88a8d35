// Writes positions into a copy of the code, as `located` expressions that an observer can watch.
import type { Expr, ExprOf } from '../lf/ast';
import { isTrivial, isWrapper, mapChildren, type Code } from './code-tree';
import type { Declaration } from '../syntax/outline';
import type { Span } from '../syntax/tokens';

export interface SourceFile {
  readonly packageId: string;
  /** With its version, as in `splice-amulet-0.1.14`. */
  readonly packageName: string;
  /** From the root of the sources, with `/`. */
  readonly path: string;
  readonly text: string;
  /** It is one definition's Daml-LF, made readable: the package came with no source. */
  readonly rendered: boolean;
}

/** A function or choice, as the source has it. */
export interface Routine {
  readonly name: string;
  readonly kind: Declaration['kind'];
  readonly file: SourceFile;
  /** The names that its text uses; other variables are the compiler's. */
  readonly names: () => ReadonlySet<string>;
  /** As in `Splice.Amulet`. */
  readonly moduleName: string;
  /** The compiler's names for those parameters that are patterns. */
  readonly unnamedParameters: readonly string[];
  /** The names that those patterns may bind. */
  readonly patternNames: () => ReadonlySet<string>;
}

export interface Position {
  readonly routine: Routine;
  readonly span: Span;
  /** A statement begins here, and no outer one on this line. The rest only keep the stack true. */
  readonly isStop: boolean;
  /** A call of the routine may begin with this statement. */
  readonly isEntry?: boolean;
  /** It lies in a function that the compiler made, which is no frame of its own. */
  readonly inMadeUpFunction: boolean;
}

const positions = new WeakMap<Expr, Position>();

export const positionOf = (expr: Expr): Position | undefined => positions.get(expr);

const UNIT_TYPE = { kind: 'builtin', name: 'UNIT', args: [] } as const;
const HELD = '$$held';
const held: Expr = { kind: 'var', name: HELD };

function marked(expr: Expr, position: Position): ExprOf<'located'> {
  const { line, column, endLine, endColumn } = position.span;
  const location = { startLine: line, startColumn: column, endLine, endColumn };
  const marker = { kind: 'located', location, expr } as const;
  positions.set(marker, position);
  return marker;
}

/** Evaluates `bound`, then `body`. The interpreter does not read the type. */
const holding = (bound: Expr, body: Expr): Expr => ({
  kind: 'let',
  bindings: [{ name: HELD, type: UNIT_TYPE, bound }],
  body,
});

interface Marked {
  expr: Expr;
  hasPositions: boolean;
  /** Evaluating it may leave another position as the current one. */
  moves: boolean;
}

const isChain = ({ expr }: Code): boolean => expr.kind === 'let' || expr.kind === 'block';

/** Whether a statement begins at one of the links of the chain that starts here. */
function chainHasStops(code: Code): boolean {
  if (isWrapper(code)) return chainHasStops(code.children[0]);
  return (
    isChain(code) &&
    (code.children.some(({ span }) => span) || chainHasStops(code.children.at(-1)!))
  );
}

/** The statements that may run first: one, or one for each branch. */
function entriesOf(code: Code): Code[] {
  if (code.functionName) return [];
  if (code.span) return [code];
  const found = code.children.map(entriesOf);
  return isChain(code) ? (found.find(({ length }) => length > 0) ?? []) : found.flat();
}

/**
 * The code with a marker at each statement. `header` is where the routine is said to be while it
 * runs code that no statement accounts for.
 */
export function withMarkers(
  root: Code,
  routine: Routine,
  header: Span,
): { expr: Expr; stops: Position[] } {
  const stops: Position[] = [];
  const entries = new Set(entriesOf(root));

  function mark(code: Code, outer: Position, inStatement: boolean, inChain: boolean): Marked {
    let here = outer;
    if (code.functionName) {
      const name = `${code.functionName} in ${routine.name}`;
      here = { ...here, routine: { ...routine, name }, isStop: false, inMadeUpFunction: false };
    }
    const covered = isChain(code) ? inChain || chainHasStops(code) : inChain && isWrapper(code);
    const isGap = inChain && !covered && !isTrivial(code);
    const span = code.span ?? code.within ?? (isGap ? here.span : undefined);
    const isStop = code.span !== undefined && !(here.isStop && here.span.line === code.span.line);
    if (span) here = { ...here, span, isStop: here.isStop || isStop };
    const silent = (): Position => ({ ...here, isStop: false });
    const begun = inStatement || code.span !== undefined || covered;
    const isLambda = code.expr.kind === 'lambda';
    const inner =
      isLambda && (begun || code.continuesBlock) ? { ...here, inMadeUpFunction: true } : here;

    const passesChain = covered && (isChain(code) || !code.span);
    const parts = code.children.map((child) => mark(child, inner, begun, passesChain));
    const hasPositions = parts.some((part) => part.hasPositions);
    let { expr } = code;
    if (!hasPositions && !span) return { expr, hasPositions, moves: false };
    if (hasPositions) {
      const exprs = parts.map((part, at) => {
        const isOperand = code.expr.kind === 'case' ? at === 0 : !isChain(code) && !isWrapper(code);
        // What uses an operand's value belongs to this statement again.
        const returns = part.moves && isOperand && !isLambda && !code.children[at].isBound;
        return returns ? holding(part.expr, marked(held, silent())) : part.expr;
      });
      expr = expr.kind === 'value' ? exprs[0] : mapChildren(expr, () => exprs.shift()!);
    }
    const staysMoved = isChain(code) || isWrapper(code) || code.expr.kind === 'case';
    if (!span) return { expr, hasPositions, moves: staysMoved && parts.some((part) => part.moves) };

    const position = { ...here, isStop, isEntry: entries.has(code) };
    if (isStop) stops.push(position);
    expr = code.runsLater
      ? holding(marked(expr, silent()), {
          kind: 'embed',
          type: UNIT_TYPE,
          body: marked(held, position),
        })
      : marked(expr, position);
    return { expr, hasPositions: true, moves: true };
  }

  const start = { routine, span: header, isStop: false, inMadeUpFunction: false };
  return { expr: mark(root, start, false, false).expr, stops };
}
