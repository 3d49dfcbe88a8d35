import * as vscode from 'vscode';
import type { ScriptResult, ScriptResultProtocol } from '../../../webview/scripts/protocol';
import { qualifiedName } from '../../daml/lf/lookup';
import { valueToJson } from '../../daml/values/untyped';
import { submissionsIn, submissionView } from '../../debugger/submissions';
import { nodeViews } from '../../workflows/replay';
import { frameText, runTests, type TestReport } from '../../workflows/scripts';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';
import { debugTest } from './run';
import { buildTest } from './suites';

function resultOf({ failure, traces, history }: TestReport): ScriptResult {
  const { steps, contracts } = history!;
  const submitted = submissionsIn(steps);
  const numbers = new Map<object, number>(submitted.map((step, index) => [step, index + 1]));
  const stack = failure && [...failure.submissionStack, ...failure.scriptStack];
  const shorten = (file: string): string => vscode.workspace.asRelativePath(file);
  return {
    failure: failure && {
      message: failure.message,
      damlStack: stack?.map((frame) => frameText(frame, shorten)).join('\n'),
    },
    traces,
    submissions: submitted.map((step, index) => ({
      ...submissionView(step, index),
      roots: nodeViews(step.roots),
    })),
    contracts: contracts.map(({ contract, createdIn, archivedIn, seenBy }) => ({
      template: qualifiedName(contract.templateId),
      contractId: contract.contractId,
      fields: valueToJson(contract.argument),
      createdIn: numbers.get(steps[createdIn])!,
      archivedIn: archivedIn === undefined ? undefined : numbers.get(steps[archivedIn]),
      seenBy,
    })),
  };
}

export default function resultPanel(
  _panel: Panel<ScriptResultProtocol>,
  workbench: Workbench,
): Handlers<ScriptResultProtocol> {
  return {
    async run(test, { signal }) {
      workbench.requireTrust();
      const { suite, warning } = await buildTest(test, signal);
      const { reports } = await runTests([suite], { signal, history: true });
      return { ...resultOf(reports[0]), warning };
    },
    async debug(test) {
      workbench.requireTrust();
      // The source must not open over this panel.
      await vscode.commands.executeCommand('workbench.action.focusFirstEditorGroup');
      await debugTest(test);
    },
  };
}
