import type { Reporter, TestModule } from 'vitest/node';

/** Ends a run by naming what was skipped and why, so that a green run cannot hide it. */
export default class SummaryReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const inState = (state: string) => tests.filter((test) => test.result().state === state);

    const suitesByNeed = new Map<string, string[]>();
    for (const test of inState('skipped').filter(({ name }) => name.startsWith('needs '))) {
      const suite = test.fullName.slice(0, -test.name.length - 3);
      suitesByNeed.set(test.name, [...(suitesByNeed.get(test.name) ?? []), suite]);
    }
    for (const [need, suites] of suitesByNeed) {
      console.log(`SKIPPED, ${need}:\n${suites.map((suite) => `  - ${suite}`).join('\n')}\n`);
    }

    const suites = modules.flatMap((module) => [module, ...module.children.allSuites()]);
    const broken = suites.filter((suite) => suite.errors().length > 0).length;
    const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map((s) => inState(s).length);
    console.log(`${passed} passed, ${failed + broken} failed, ${skipped} skipped`);
  }
}
