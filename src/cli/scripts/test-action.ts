import { statSync } from 'node:fs';
import { describeError, inputError } from '../../core/base/errors';
import { writeOutput } from '../../core/base/files';
import { toJsonText } from '../../core/base/json';
import { listed } from '../../core/base/words';
import type { DamlProject, StepRunner } from '../../workflows/daml-projects';
import * as scripts from '../../workflows/scripts';
import type { DarSource, TestSuite } from '../../workflows/scripts';
import type { Action, Invocation, Outcome } from '../shared/action';
import { errorText, note, print, table } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';
import { near, resultLine, summaryText } from './text';

type Run = Invocation<OptionsOf<typeof commands.test>>;

interface Targets {
  dars: string[];
  folders: string[];
}

function targetsOf(paths: string[], sample?: boolean): Targets {
  const isFolder = (path: string): boolean =>
    !!statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const all = paths.length > 0 || sample ? [...new Set(paths)] : ['.'];
  const dars = all.filter((path) => !isFolder(path));
  return { dars: sample ? [scripts.SAMPLE_TESTS, ...dars] : dars, folders: all.filter(isFolder) };
}

async function projectsIn(folders: string[], warn?: typeof note): Promise<DamlProject[]> {
  const { requireProjects } = await import('../../workflows/daml-projects');
  return requireProjects(folders, ({ message }) => warn?.(`warning: ${message} It is left out.`));
}

async function dpm(): Promise<StepRunner> {
  const [{ runDirectly }, { findDpm }, { thisHost }] = await Promise.all([
    import('../../workflows/daml-projects'),
    import('../../networks/kinds/local/dpm'),
    import('../../networks/host/home'),
  ]);
  const wayOut =
    'Install it as docs.digitalasset.com describes, or test what is already built with --no-build.';
  try {
    return runDirectly(findDpm(thisHost()));
  } catch (error) {
    throw Object.assign(error as Error, { wayOut });
  }
}

async function suitesOf(
  { options, ...task }: Run,
  { dars, folders }: Targets,
): Promise<TestSuite[]> {
  const sources: DarSource[] = await Promise.all(dars.map(scripts.darAt));
  if (folders.length > 0) {
    const builder = options.build ? dpm : undefined;
    sources.push(
      ...(await scripts.darsOfProjects(await projectsIn(folders, note), { ...task, builder })),
    );
  }
  if (sources.length === 0)
    throw inputError('No DAR has been built here.', 'Leave out --no-build, or name a DAR.');
  if (sources.some(({ dar }) => dar === scripts.SAMPLE_TESTS)) {
    note("The sample's tests were assembled by Canton Workbench, not compiled by a Daml SDK.");
  }
  const all = await scripts.readSuites(sources);
  if (all.length === 0) {
    throw inputError(
      `There is no test in ${listed(sources.map(({ dar }) => near(dar)))}.`,
      'A test is a top-level value of type Script, in the main package of a DAR.',
    );
  }
  const chosen = scripts.filterSuites(all, options.filter ?? []);
  if (chosen.length > 0) return chosen;
  throw inputError(
    `No test's name holds ${listed(options.filter!)}.`,
    'See their names with --list.',
  );
}

function listing(suites: TestSuite[]): Outcome {
  const tests = suites.flatMap(({ dar, tests }) => tests.map((each) => ({ dar, ...each })));
  const rows = tests.map(({ name, file, line }) => [name, file ? `${near(file)}:${line}` : '']);
  return { json: { scripts: tests }, text: table(rows) };
}

async function testOnce(run: Run, targets: Targets): Promise<Outcome> {
  const { options, signal } = run;
  const suites = await suitesOf(run, targets);
  if (options.list) return listing(suites);
  const start = performance.now();
  const { reports, coverage } = await scripts.runTests(suites, {
    signal,
    usesThisThread: true,
    jobs: options.jobs,
    timeLimitMs: options.timeout && options.timeout * 1000,
    protocolVersion: options.protocolVersion && (Number(options.protocolVersion) as 34 | 35),
    coverage: options.coverage || options.lcov !== undefined,
    onFinished: options.json ? undefined : (report) => print(resultLine(report)),
  });
  if (options.junit) await writeOutput(options.junit, scripts.toJunit(suites, reports));
  if (options.lcov) await writeOutput(options.lcov, scripts.toLcov(coverage!));
  const ok = reports.every((report) => report.ok);
  return {
    ok,
    json: { ok, scripts: reports.map(({ hits: _, ...report }) => report), coverage },
    text: summaryText(reports, options.coverage ? coverage : undefined, performance.now() - start),
  };
}

export const test: Action<typeof commands.test> = async (run, paths) => {
  const { options, signal } = run;
  const targets = targetsOf(paths, options.sample);
  if (!options.watch) return testOnce(run, targets);
  const { inputsOf } = await import('../../workflows/daml-projects');
  await scripts.watchTests(
    {
      async inputs() {
        const projects = targets.folders.length > 0 ? await projectsIn(targets.folders) : [];
        const built = options.build ? await inputsOf(projects) : projects.map(({ dar }) => dar);
        return [...targets.dars, ...built];
      },
      async run() {
        const { json, text } = await testOnce(run, targets);
        print(options.json ? toJsonText(json) : text);
        note('Watching. Press Ctrl+C to stop.');
      },
      failed(error) {
        note(`error: ${errorText(describeError(error))}`);
        if (options.json) print(toJsonText({ error: describeError(error) }));
      },
    },
    signal,
  );
  return undefined;
};
