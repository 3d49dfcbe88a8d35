// The coverage of a run, and its LCOV form.
import type { Declared, Statement } from '../../daml/script';
import type { FileInventory, TestReport } from './reports';

type Counted<T> = Omit<T, 'key'> & { readonly hits: number };

export interface ModuleCoverage extends Omit<
  FileInventory,
  'statements' | 'choices' | 'templates'
> {
  readonly statements: readonly Counted<Statement>[];
  readonly choices: readonly Counted<Declared>[];
  readonly templates: readonly Counted<Declared>[];
}

export function coverageOf(
  inventories: readonly FileInventory[],
  reports: readonly TestReport[],
): ModuleCoverage[] {
  const totals = new Map<string, number>();
  for (const { hits = [] } of reports) {
    for (const [key, count] of hits) totals.set(key, (totals.get(key) ?? 0) + count);
  }
  const counted = <T extends { key: string }>(items: readonly T[]): Counted<T>[] =>
    items.map(({ key, ...item }) => ({ ...item, hits: totals.get(key) ?? 0 }));
  // Several suites may depend on one package.
  const modules = new Map(
    inventories.map((each) => [`${each.packageName} ${each.moduleName}`, each]),
  );
  return [...modules.keys()].sort().map((name) => {
    const { statements, choices, templates, ...module } = modules.get(name)!;
    return {
      ...module,
      statements: counted(statements),
      choices: counted(choices),
      templates: counted(templates),
    };
  });
}

export const countCovered = (items: readonly { hits: number }[]): number =>
  items.filter(({ hits }) => hits > 0).length;

function lcovRecord({ file, path, statements, choices, templates }: ModuleCoverage): string[] {
  const functions = [...templates, ...choices].filter(({ line }) => line !== undefined);
  const lines = new Map<number, number>();
  for (const { line, hits } of statements) lines.set(line, Math.max(lines.get(line) ?? 0, hits));
  return [
    'TN:',
    `SF:${file ?? path}`,
    ...functions.map(({ line, name }) => `FN:${line},${name}`),
    ...functions.map(({ hits, name }) => `FNDA:${hits},${name}`),
    `FNF:${functions.length}`,
    `FNH:${countCovered(functions)}`,
    ...[...lines].map(([line, hits]) => `DA:${line},${hits}`),
    `LF:${lines.size}`,
    `LH:${[...lines.values()].filter(Boolean).length}`,
    'end_of_record',
  ];
}

/** Templates and choices are its functions. A module with no source is left out. */
export const toLcov = (coverage: readonly ModuleCoverage[]): string =>
  coverage
    .filter(({ path }) => path)
    .flatMap(lcovRecord)
    .map((line) => `${line}\n`)
    .join('');
