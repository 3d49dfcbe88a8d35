// Runs what the editor asks for, in worker threads.
import * as vscode from 'vscode';
import { describeError, isCancellation } from '../../core/base/errors';
import { inputsOf } from '../../workflows/daml-projects';
import { runTests, watchTests, type TestCase, type TestSuite } from '../../workflows/scripts';
import type { ScriptName } from '../../../webview/scripts/protocol';
import { DEBUG_TYPE } from '../debugger/sessions';
import { showCoverage, showReport, terminalText } from './results';
import { buildSuites, buildTest, projectsFor, type BuiltProject } from './suites';
import { projectItemOf, type TestTree } from './test-tree';

function signalOf(...tokens: vscode.CancellationToken[]): AbortSignal {
  const controller = new AbortController();
  for (const token of tokens) {
    if (token.isCancellationRequested) controller.abort();
    token.onCancellationRequested(() => controller.abort());
  }
  return controller.signal;
}

/** The chosen tests that the builds hold, each with its item. */
function chosenSuites(
  built: readonly BuiltProject[],
  chosen: readonly vscode.TestItem[],
): { suites: TestSuite[]; items: Map<TestCase, vscode.TestItem> } {
  const items = new Map<TestCase, vscode.TestItem>();
  const suites = built.flatMap(({ project, suite }) => {
    const own = chosen.filter((item) => projectItemOf(item).id === project.folder);
    const byName = new Map(own.map((item) => [item.id, item]));
    const tests = suite?.tests.filter(({ name }) => byName.has(name)) ?? [];
    for (const test of tests) items.set(test, byName.get(test.name)!);
    return suite ? [{ ...suite, tests }] : [];
  });
  return { suites, items };
}

export async function runOnce(
  controller: vscode.TestController,
  tree: TestTree,
  request: vscode.TestRunRequest,
  token: vscode.CancellationToken,
): Promise<void> {
  const run = controller.createTestRun(request);
  const signal = signalOf(token, run.token);
  const waiting = new Set<vscode.TestItem>();
  const enqueue = (): void => {
    for (const item of tree.testsOf(request)) {
      run.enqueued(item);
      waiting.add(item);
    }
  };
  try {
    enqueue();
    const built = await buildSuites(tree.foldersOf(request), signal);
    for (const { project, suite, warning } of built) {
      if (warning) run.appendOutput(terminalText(warning));
      tree.addCompiled(project, suite?.tests ?? []);
    }
    enqueue();
    const { suites, items } = chosenSuites(built, [...waiting]);
    const { coverage = [] } = await runTests(suites, {
      signal,
      coverage: request.profile?.kind === vscode.TestRunProfileKind.Coverage,
      onStarted: (test) => run.started(items.get(test)!),
      onFinished(report, test) {
        waiting.delete(items.get(test)!);
        showReport(run, items.get(test)!, report);
      },
    });
    showCoverage(run, coverage);
    for (const item of waiting) {
      run.appendOutput(terminalText(`${item.id} is not in the last build.`), undefined, item);
      run.skipped(item);
    }
  } catch (error) {
    if (isCancellation(error)) return;
    const { message, wayOut } = describeError(error);
    const text = [message, wayOut].filter(Boolean).join(' ');
    run.appendOutput(terminalText(text));
    for (const item of waiting) run.errored(item, new vscode.TestMessage(text));
  } finally {
    run.end();
  }
}

/** Runs now, and after each change to the sources, until the token is cancelled. */
export function runContinuously(
  folders: () => string[],
  run: () => Promise<void>,
  failed: (error: unknown) => void,
  token: vscode.CancellationToken,
): Promise<void> {
  const inputs = async (): Promise<string[]> => inputsOf(await projectsFor(folders()));
  return watchTests({ inputs, run, failed }, signalOf(token));
}

export async function debugTest(test: ScriptName, token?: vscode.CancellationToken): Promise<void> {
  const { suite } = await buildTest(test, token && signalOf(token));
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(test.folder));
  await vscode.debug.startDebugging(folder, {
    type: DEBUG_TYPE,
    request: 'launch',
    name: test.name,
    script: test.name,
    dar: suite.dar,
    nearbyDars: suite.sources.map(({ dar }) => dar),
    // With nothing to stop at, the run would be over before it was seen.
    alwaysStop: true,
  });
}
