// Daml Script in the editor's Testing view and gutter.
import * as vscode from 'vscode';
import type { ScriptName } from '../../../webview/scripts/protocol';
import { inputError } from '../../core/base/errors';
import type { Workbench } from '../workbench/workbench';
import { projectItemOf, TestTree, type Selection } from './test-tree';

const SETTLE_MS = 300;
const { Run, Debug, Coverage } = vscode.TestRunProfileKind;

type Handler = (request: vscode.TestRunRequest, token: vscode.CancellationToken) => Promise<void>;

export class Explorer {
  private readonly controller = vscode.tests.createTestController('canton.scripts', 'Daml Script');
  private readonly tree = new TestTree(this.controller);

  constructor(private readonly workbench: Workbench) {
    workbench.own(this.controller);
    this.controller.refreshHandler = () => this.tree.refresh();
    this.addProfile('Run', Run, (request, token) => this.run(request, token));
    this.addProfile('Debug', Debug, (request, token) => this.debug(request, token));
    const coverage = this.addProfile('Coverage', Coverage, (request, token) =>
      this.run(request, token),
    );
    coverage.loadDetailedCoverage = async (_run, file) =>
      (await import('./results')).coverageDetails.get(file) ?? [];
    this.followSources();
  }

  private addProfile(
    label: string,
    kind: vscode.TestRunProfileKind,
    handle: Handler,
  ): vscode.TestRunProfile {
    const guarded: Handler = async (request, token) => {
      try {
        this.workbench.requireTrust();
        await this.tree.refresh();
        await handle(request, token);
      } catch (error) {
        this.workbench.report(error);
      }
    };
    return this.controller.createRunProfile(label, kind, guarded, true, undefined, kind === Run);
  }

  private followSources(): void {
    const { workbench } = this;
    const refresh = (): void =>
      void this.tree.refresh().catch((error: unknown) => workbench.logFailure(error));
    let timer: NodeJS.Timeout | undefined;
    const refreshSoon = (): void => {
      clearTimeout(timer);
      timer = setTimeout(refresh, SETTLE_MS);
    };
    const watcher = workbench.own(
      vscode.workspace.createFileSystemWatcher('**/{*.daml,daml.yaml}'),
    );
    watcher.onDidCreate(refreshSoon);
    watcher.onDidChange(refreshSoon);
    watcher.onDidDelete(refreshSoon);
    workbench.own(vscode.workspace.onDidChangeWorkspaceFolders(refreshSoon));
    workbench.own({ dispose: () => clearTimeout(timer) });
    refresh();
  }

  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): Promise<void> {
    const { runOnce, runContinuously } = await import('./run');
    const { controller, tree, workbench } = this;
    if (!request.continuous) return runOnce(controller, tree, request, token);
    const { include, exclude, profile } = request;
    const again = async (): Promise<void> => {
      await tree.refresh();
      await runOnce(
        controller,
        tree,
        new vscode.TestRunRequest(include, exclude, profile, true),
        token,
      );
    };
    return runContinuously(
      () => tree.foldersOf(request),
      again,
      (error) => workbench.logFailure(error),
      token,
    );
  }

  private async debug(request: Selection, token: vscode.CancellationToken): Promise<void> {
    const test = await this.chooseAmong(request, 'Debug a Daml Script');
    if (test) await (await import('./run')).debugTest(test, token);
  }

  /** The test that a menu was opened on; or else one that the user picks. */
  async choose(item?: vscode.TestItem): Promise<ScriptName | undefined> {
    await this.tree.refresh();
    return this.chooseAmong({ include: item && [item] }, 'Show the Result of a Daml Script');
  }

  private async chooseAmong(selection: Selection, title: string): Promise<ScriptName | undefined> {
    const choices = this.tree.testsOf(selection).map((item) => {
      const { id: folder, label: description } = projectItemOf(item);
      return { label: item.id, description, test: { folder, name: item.id } };
    });
    if (choices.length === 0) {
      throw inputError(
        'No Daml Script was found.',
        'Open a folder that holds a Daml project with tests.',
      );
    }
    return (
      choices.length === 1 ? choices[0] : await vscode.window.showQuickPick(choices, { title })
    )?.test;
  }
}
