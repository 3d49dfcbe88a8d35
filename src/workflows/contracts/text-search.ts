// Finds a contract by its values, or by any text that a list shows of it.
import { summaryOf } from '../../daml/values/summary';
import type { Json } from '../../daml/values/untyped';
import type { ContractView } from './views';

/** One line for each value, as `name: value`. */
function linesOf(value: Json | undefined, name = ''): string[] {
  if (value === null || typeof value !== 'object') return [`${name}: ${value ?? 'None'}`];
  return Object.entries(value).flatMap(([key, part]) =>
    linesOf(part, Array.isArray(value) ? name : key),
  );
}

function holdsInOrder(line: string, pieces: string[]): boolean {
  let from = 0;
  return pieces.every((piece) => {
    const at = line.indexOf(piece, from);
    from = at + piece.length;
    return at >= 0;
  });
}

/**
 * Every word must occur. `owner: bob` counts as one word, and `…` stands for what a shortened id
 * leaves out. Without words there is no matcher.
 */
export function textMatcher(text: string): ((contract: ContractView) => boolean) | undefined {
  const words = (
    text
      .toLowerCase()
      .replace(/\s+/g, ' ')
      .match(/\S*[^\s:]: \S+|\S+/g) ?? []
  ).map((word) => (word.replace(/^\(|[),]$/g, '') || word).split(/…|\.\.\./));
  if (words.length === 0) return undefined;
  return ({ contractId, template, argument, interfaceView }) => {
    const values = interfaceView === undefined ? [argument] : [argument, interfaceView];
    const lines = [contractId, template, ...values.map(summaryOf), ...linesOf(values)].map((line) =>
      line.toLowerCase(),
    );
    return words.every((pieces) => lines.some((line) => holdsInOrder(line, pieces)));
  };
}
