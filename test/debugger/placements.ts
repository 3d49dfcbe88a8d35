// Aligns each declaration of the public DARs by itself, to count and to check what is placed.
import { readdirSync, readFileSync } from 'node:fs';
import { readDar, type Dar } from '../../src/daml/dar/read-dar';
import { align } from '../../src/daml/source-map/align';
import { bodyOf, codeOf, descendantsOf, entryOf } from '../../src/daml/source-map/code-tree';
import { outlineOf } from '../../src/daml/syntax/outline';
import { WorkbenchError } from '../../src/core/base/errors';
import { darFile } from '../support/outside';

/** Those in a version of Daml-LF that Canton 3 runs. */
export const publicDars = () =>
  readdirSync(darFile('')).flatMap((name) => {
    try {
      const dar = readDar(readFileSync(darFile(name)));
      void dar.main.modules;
      return [dar];
    } catch (error) {
      if (error instanceof WorkbenchError) return [];
      throw error;
    }
  });

/** Functions are aligned as choices are, with no help from the positions that they have. */
export function* alignments(dar: Dar, kind: 'choice' | 'function') {
  for (const module of dar.main.modules.values()) {
    const text = dar.sourceOf(module.name)?.text ?? '';
    for (const { name, owner = '', clauses, ...declaration } of outlineOf(text).declarations) {
      if (declaration.kind !== kind) continue;
      const entity = module.templates.get(owner) ?? module.interfaces.get(owner);
      const expr =
        kind === 'choice' ? entity!.choices.get(name)!.update : module.values.get(name)?.expr;
      if (!expr) continue;
      const root = codeOf(expr, dar.main);
      const body = kind === 'choice' ? entryOf(root) : bodyOf(root);
      const missed = align(clauses, { body, isChoice: true });
      yield {
        module,
        name,
        text,
        missed,
        placed: descendantsOf(root).filter(({ span }) => span),
      };
    }
  }
}

export function choiceStatements(dars: Dar[]) {
  const counts = { placed: 0, all: 0 };
  for (const dar of dars) {
    for (const { placed, missed } of alignments(dar, 'choice')) {
      counts.placed += placed.length;
      counts.all += placed.length + missed.length;
    }
  }
  return counts;
}
