import type { ExprOf, Pattern } from '../../lf/ast';
import type { Slots, Instruction } from '../runtime/code';
import { crash } from '../runtime/failure';
import { layoutOf } from '../runtime/types';
import { NIL, NONE, type List, type Optional, type Variant } from '../runtime/values';
import type { Names, Place } from './emitter';
import { compile, evaluate } from './expressions';
import { constant, inSlot, partOf, type Operand } from './operand';

/** Numbers the constructors of the scrutinee's type, from 0. */
interface Selector {
  readonly count: number;
  readonly select: (frame: Slots) => number;
  readonly rankOf: (pattern: Pattern) => number;
}

function selectorFor(pattern: Pattern, { get }: Operand, at: Place): Selector {
  const twoWay = (select: Selector['select']): Selector => ({
    count: 2,
    select,
    rankOf: (other) =>
      Number(other.kind === 'bool' ? other.value : other.kind === 'cons' || other.kind === 'some'),
  });
  switch (pattern.kind) {
    case 'default':
    case 'unit':
      return { count: 1, select: () => 0, rankOf: () => 0 };
    case 'bool':
      return twoWay((frame) => (get(frame) === true ? 1 : 0));
    case 'nil':
    case 'cons':
      return twoWay((frame) => (get(frame) === NIL ? 0 : 1));
    case 'none':
    case 'some':
      return twoWay((frame) => (get(frame) === NONE ? 0 : 1));
    case 'variant':
    case 'enum': {
      const { names } = layoutOf(at.out.program.packages, pattern.ref);
      return {
        count: names.length,
        select: (frame) => (get(frame) as Variant).rank,
        rankOf: (other) => names.indexOf((other as typeof pattern).name),
      };
    }
  }
}

function bindPattern(pattern: Pattern, whole: Operand, { out, names }: Place): Names | undefined {
  const { get } = whole;
  switch (pattern.kind) {
    case 'variant':
      return out.bind(
        names,
        pattern.binder,
        partOf(whole, (frame) => (get(frame) as Variant).value),
      );
    case 'some':
      return out.bind(
        names,
        pattern.binder,
        partOf(whole, (frame) => (get(frame) as Optional).value!),
      );
    case 'cons': {
      const head = partOf(whole, (frame) => (get(frame) as List).head);
      const tail = partOf(whole, (frame) => (get(frame) as List).tail!);
      return out.bind(out.bind(names, pattern.head, head), pattern.tail, tail);
    }
    default:
      return names;
  }
}

export function compileCase({ scrutinee, alternatives }: ExprOf<'case'>, at: Place): Operand {
  const { out, site } = at;
  const whole = out.keep(evaluate(scrutinee, at));
  const first = alternatives[0]?.pattern ?? { kind: 'default' };
  const { count, select, rankOf } = selectorFor(first, whole, at);
  const targets = out.branch(site, select);
  const unmatched = new Set(Array.from({ length: count }, (_, rank) => rank));
  const slot = at.tail ? undefined : out.newSlot();
  const ends: typeof out.ends = [];

  const writeArm = (ranks: number[], write: () => Operand): void => {
    if (ranks.length === 0) return;
    for (const rank of ranks) unmatched.delete(rank);
    out.ends = [(entry: Instruction) => ranks.forEach((rank) => (targets[rank] = entry))];
    const result = write();
    if (slot === undefined) out.return(result);
    else out.compute(undefined, result.get, slot);
    ends.push(...out.ends);
  };

  for (const { pattern, body } of alternatives) {
    const ranks = pattern.kind === 'default' ? [...unmatched] : [rankOf(pattern)];
    writeArm(
      ranks.filter((rank) => unmatched.has(rank)),
      () => compile(body, { ...at, names: bindPattern(pattern, whole, at) }),
    );
  }
  writeArm([...unmatched], () =>
    out.compute(site, () => {
      throw crash('no alternative of a case matches');
    }),
  );
  out.ends = ends;
  return slot === undefined ? constant(null) : inSlot(slot);
}
