import type { TestReport } from './reports';
import type { TestSuite } from './suites';
import { failureText } from './wording';

/** XML has no way to write most control characters, or half of a surrogate pair. */
const escaped = (text: string): string =>
  text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

const attributes = (values: Record<string, string | number | undefined>): string =>
  Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${escaped(String(value))}"`))
    .join('');

const totals = (reports: readonly TestReport[]): Record<string, string | number> => ({
  tests: reports.length,
  failures: reports.filter(({ ok }) => !ok).length,
  errors: 0,
  time: (reports.reduce((sum, { milliseconds }) => sum + milliseconds, 0) / 1000).toFixed(3),
});

function testCase(
  { name, milliseconds, failure, traces }: TestReport,
  { tests }: TestSuite,
): string[] {
  const { moduleName, file, line } = tests.find((test) => test.name === name)!;
  const time = (milliseconds / 1000).toFixed(3);
  const about = {
    name: name.slice(moduleName.length + 1),
    classname: moduleName,
    file,
    line,
    time,
  };
  const cause =
    failure && attributes({ type: failure.code, message: failure.message.split('\n')[0] });
  return [
    `    <testcase${attributes(about)}>`,
    ...(failure ? [`      <failure${cause}>${escaped(failureText(failure))}</failure>`] : []),
    ...(traces.length > 0 ? [`      <system-out>${escaped(traces.join('\n'))}</system-out>`] : []),
    '    </testcase>',
  ];
}

/** A `testsuite` for each module. */
export function toJunit(suites: readonly TestSuite[], reports: readonly TestReport[]): string {
  const modules = suites.flatMap((suite) =>
    [...new Set(suite.tests.map(({ moduleName }) => moduleName))].flatMap((name) => {
      const own = reports.filter(
        (each) => each.dar === suite.dar && each.name.startsWith(`${name}:`),
      );
      return [
        `  <testsuite${attributes({ name, package: suite.packageName, ...totals(own) })}>`,
        ...own.flatMap((report) => testCase(report, suite)),
        '  </testsuite>',
      ];
    }),
  );
  const opening = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(totals(reports))}>`,
  ];
  return [...opening, ...modules, '</testsuites>', ''].join('\n');
}
