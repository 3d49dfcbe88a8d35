import { relative } from 'node:path';
import { plural } from '../../core/base/words';
import {
  countCovered,
  failureText,
  type ModuleCoverage,
  type TestReport,
} from '../../workflows/scripts';
import { indent, table } from '../shared/output';

export const near = (file: string): string => relative('.', file) || '.';

export const resultLine = ({
  ok,
  name,
  transactions,
  activeContracts,
  milliseconds,
}: TestReport): string =>
  `${ok ? 'ok  ' : 'FAIL'}  ${name}  (${plural(transactions, 'transaction')}, ${plural(activeContracts, 'active contract')}, ${milliseconds} ms)`;

const TRACES_SHOWN = 20;

function failureBlock({ name, failure, traces }: TestReport): string {
  const label =
    traces.length > TRACES_SHOWN
      ? `The last ${TRACES_SHOWN} things that it printed:`
      : 'It printed:';
  const printed = traces.length > 0 ? [label, indent(traces.slice(-TRACES_SHOWN).join('\n'))] : [];
  return `FAIL  ${name}\n${indent([failureText(failure!, near), ...printed].join('\n'))}`;
}

function share(items: readonly { hits: number }[]): string {
  if (items.length === 0) return '-';
  const covered = countCovered(items);
  return `${covered}/${items.length} ${Math.floor((100 * covered) / items.length)}%`;
}

function coverageText(coverage: readonly ModuleCoverage[]): string {
  const row = (label: string, modules: readonly ModuleCoverage[]): string[] => [
    label,
    ...(['statements', 'choices', 'templates'] as const).map((kind) =>
      share(modules.flatMap((module): readonly { hits: number }[] => module[kind])),
    ),
  ];
  const own = coverage.filter(({ path }) => path);
  const others = coverage.filter(({ path }) => !path);
  const missed = (kind: 'choices' | 'templates', label: string): string[] => {
    const names = own.flatMap((module) =>
      module[kind]
        .filter(({ hits }) => hits === 0)
        .map(({ name }) => `${module.moduleName}:${name}`),
    );
    return names.length > 0 ? [`${label}\n${indent(names.join('\n'))}`] : [];
  };
  const rows = [
    ['COVERAGE', 'STATEMENTS', 'CHOICES', 'TEMPLATES'],
    ...own.map((module) => row(module.file ? near(module.file) : module.path!, [module])),
    row('total', own),
    ...[...new Set(others.map(({ packageName }) => packageName))].map((name) =>
      row(
        `${name} (no source)`,
        others.filter(({ packageName }) => packageName === name),
      ),
    ),
  ];
  return [
    table(rows),
    ...missed('templates', 'Never created:'),
    ...missed('choices', 'Never exercised:'),
  ].join('\n\n');
}

/** What follows the line of each test. */
export function summaryText(
  reports: readonly TestReport[],
  coverage: readonly ModuleCoverage[] | undefined,
  milliseconds: number,
): string {
  const failed = reports.filter(({ ok }) => !ok);
  const counts = `${reports.length - failed.length} passed${failed.length > 0 ? `, ${failed.length} failed` : ''}`;
  const parts = [...failed.map(failureBlock), ...(coverage ? [coverageText(coverage)] : [])];
  return `\n${[...parts, `${counts}, in ${(milliseconds / 1000).toFixed(1)} s.`].join('\n\n')}`;
}
