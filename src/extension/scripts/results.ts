// Reports and coverage in the forms of the editor's testing API.
import * as vscode from 'vscode';
import { shortProse } from '../../core/canton/ids-in-prose';
import { plural } from '../../core/base/words';
import {
  failureText,
  type ModuleCoverage,
  type TestFailure,
  type TestReport,
} from '../../workflows/scripts';

const lineStart = (line = 1): vscode.Position => new vscode.Position(line - 1, 0);

/** The output is a terminal, which would obey control characters in a script's texts. */
export const terminalText = (text: string): string =>
  `${text.replace(/[^\P{Cc}\n\t]/gu, '').replaceAll('\n', '\r\n')}\r\n`;

/** It is shown on the script's line; its stack leads on into the submission. */
function failureMessage(
  { message, scriptStack, submissionStack }: TestFailure,
  item: vscode.TestItem,
): vscode.TestMessage {
  const shown = new vscode.TestMessage(shortProse(message));
  const place = scriptStack.find(({ file }) => file);
  if (place)
    shown.location = new vscode.Location(vscode.Uri.file(place.file!), lineStart(place.line));
  else if (item.uri && item.range) shown.location = new vscode.Location(item.uri, item.range);
  shown.stackTrace = [...submissionStack, ...scriptStack].map(({ name, file, line }) =>
    file
      ? new vscode.TestMessageStackFrame(name, vscode.Uri.file(file), lineStart(line))
      : new vscode.TestMessageStackFrame(name),
  );
  return shown;
}

export function showReport(run: vscode.TestRun, item: vscode.TestItem, report: TestReport): void {
  const { name, traces, failure, transactions, activeContracts, milliseconds } = report;
  const verdict = failure
    ? `failed: ${failureText(failure, (file) => vscode.workspace.asRelativePath(file))}`
    : `passed, with ${plural(transactions, 'transaction')} and ${plural(activeContracts, 'active contract')}`;
  run.appendOutput(terminalText([...traces, `${name} ${verdict}`].join('\n')), undefined, item);
  if (failure) run.failed(item, failureMessage(failure, item), milliseconds);
  else run.passed(item, milliseconds);
}

export const coverageDetails = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

/** Templates and choices are its declarations. */
export function showCoverage(run: vscode.TestRun, modules: readonly ModuleCoverage[]): void {
  for (const { file, statements, templates, choices } of modules) {
    if (!file) continue;
    const details = [
      ...statements.map(({ hits, line }) => new vscode.StatementCoverage(hits, lineStart(line))),
      ...[...templates, ...choices]
        .filter(({ line }) => line !== undefined)
        .map(({ name, hits, line }) => new vscode.DeclarationCoverage(name, hits, lineStart(line))),
    ];
    const coverage = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), details);
    coverageDetails.set(coverage, details);
    run.addCoverage(coverage);
  }
}
