// Tests and scripts. See docs/daml-script.md.
export { countCovered, toLcov, type ModuleCoverage } from './coverage';
export { toJunit } from './junit';
export { darAt, darsOfProjects, type ProjectDarOptions } from './project-dars';
export type { TestFailure, TestFrame, TestReport, TestSettings } from './reports';
export { runTests, type RunTestsOptions, type TestRun } from './run-tests';
export { filterSuites, openTestDar, readSuites, SAMPLE_TESTS } from './suites';
export type { DarSource, TestCase, TestSuite } from './suites';
export { failureText, frameText } from './wording';
export { runScript, ScriptFailed, type ScriptRequest } from './run-script';
export { watchTests } from './watch';
