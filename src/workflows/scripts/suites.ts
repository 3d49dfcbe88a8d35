// The tests of DARs, with their places in the source.
import { join } from 'node:path';
import { readInput } from '../../core/base/files';
import { DAR_LIMITS, readDar, type Dar } from '../../daml/dar/read-dar';
import { once } from '../../daml/lf/interned';
import { unmangle } from '../../daml/lf/lookup';
import { testsOf } from '../../daml/script';

export interface DarSource {
  /** The path of a DAR, or `SAMPLE_TESTS`. */
  readonly dar: string;
  /** Where the Daml files that it was built from are, if that is known. */
  readonly sourceFolder?: string;
}

export interface TestCase {
  /** `Module:name` */
  readonly name: string;
  readonly moduleName: string;
  /** On disk; known only for a project's DAR. */
  readonly file?: string;
  /** Of its definition, from 1. */
  readonly line?: number;
}

export interface TestSuite extends DarSource {
  readonly packageName: string;
  readonly version: string;
  /** By name. To run only some, pass a copy of the suite with fewer. */
  readonly tests: readonly TestCase[];
  /** A DAR holds only its main package's source. These may hold that of its dependencies. */
  readonly sources: readonly DarSource[];
}

/** In place of a path: the sample's tests, which are assembled and need no SDK. */
export const SAMPLE_TESTS = 'sample:tests';

const sampleTests = once(async () => (await import('./sample')).sampleTestsDar());

export const openTestDar = async (path: string): Promise<Dar> =>
  path === SAMPLE_TESTS
    ? sampleTests()
    : readDar(await readInput(path, DAR_LIMITS.fileBytes), path);

/** By the suite's `sources`, which its copies share. It spares this thread a second reading. */
const opened = new WeakMap<readonly DarSource[], Dar>();

export const darOf = async ({ dar, sources }: Pick<TestSuite, 'dar' | 'sources'>): Promise<Dar> =>
  opened.get(sources) ?? openTestDar(dar);

async function readSuite(source: DarSource, all: readonly DarSource[]): Promise<TestSuite> {
  const dar = await openTestDar(source.dar);
  const { sourceFolder } = source;
  const tests = testsOf(dar.main).map(({ name, ref, location }): TestCase => {
    const moduleName = unmangle(ref.moduleName);
    const path = sourceFolder && dar.sourceOf(moduleName)?.path;
    return {
      name,
      moduleName,
      file: path && join(sourceFolder, path),
      line: location && location.startLine + 1,
    };
  });
  const sources = [source, ...all.filter((other) => other !== source)];
  if (tests.length > 0) opened.set(sources, dar);
  return { ...source, packageName: dar.main.name, version: dar.main.version, tests, sources };
}

/** One for each DAR that has tests. The others only lend their sources. */
export async function readSuites(dars: readonly DarSource[]): Promise<TestSuite[]> {
  const suites: TestSuite[] = [];
  for (const each of dars) suites.push(await readSuite(each, dars));
  return suites.filter(({ tests }) => tests.length > 0);
}

/** Keeps the tests whose name holds one of these texts, in any case; `*` stands for anything. */
export function filterSuites(
  suites: readonly TestSuite[],
  patterns: readonly string[],
): TestSuite[] {
  const matches = (name: string, pattern: string): boolean => {
    let from = 0;
    return pattern
      .toLowerCase()
      .split('*')
      .every((part) => {
        const at = name.toLowerCase().indexOf(part, from);
        from = at + part.length;
        return at >= 0;
      });
  };
  const isWanted = ({ name }: TestCase): boolean =>
    patterns.length === 0 || patterns.some((pattern) => matches(name, pattern));
  return suites
    .map((suite) => ({ ...suite, tests: suite.tests.filter(isWanted) }))
    .filter(({ tests }) => tests.length > 0);
}
