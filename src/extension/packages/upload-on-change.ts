import * as vscode from 'vscode';
import { describeError, WorkbenchError } from '../../core/base/errors';
import {
  buildProjects,
  requireProjects,
  watchProjects,
  type DamlProject,
} from '../../workflows/daml-projects';
import { labelOf } from '../../workflows/packages';
import { thisHost } from '../../networks/host/home';
import { tryDpm } from '../../networks/kinds/local/dpm';
import type { Workbench } from '../workbench/workbench';
import { isUploadingOnChange, setUploadingOnChange, workspaceRoots } from './settings';
import { runAsTask } from './tasks';
import { uploadFiles } from './uploads';
import { commandLink } from '../workbench/run-command';

const SHARED = 'Others rely on this network, so nothing is uploaded to it unasked.';

/** The watch, and the status bar item that says how its last round went. */
class UploadOnChange implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    'canton.uploadOnChange',
    vscode.StatusBarAlignment.Left,
    -1,
  );
  private readonly listeners: vscode.Disposable[];
  private controller?: AbortController;

  constructor(private readonly workbench: Workbench) {
    this.item.name = 'Canton: Upload on Change';
    this.item.command = commandLink('Show DARs', 'canton.showDars');
    // A network that has started or been reset may lack what was uploaded before.
    this.listeners = [
      workbench.networks.onDidSwitch(() => this.restart()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.restart()),
    ];
    this.restart();
    void workbench.networks.known();
  }

  dispose(): void {
    this.controller?.abort();
    this.controller = undefined;
    for (const resource of [this.item, ...this.listeners]) resource.dispose();
  }

  private restart(): void {
    this.controller?.abort();
    const { signal } = (this.controller = new AbortController());
    const show = (icon: string, tooltip: string): void => {
      if (signal.aborted) return;
      Object.assign(this.item, { text: `$(${icon}) Upload on change`, tooltip });
      this.item.show();
    };
    const endpoints = this.workbench.networks.current?.endpoints;
    if (!endpoints || endpoints.shared) {
      show('debug-pause', endpoints ? SHARED : 'Waiting for a network to start.');
      return;
    }
    show('eye', 'Watching the Daml projects of this workspace.');

    const build = async (projects: DamlProject[]): Promise<void> => {
      show('sync~spin', 'Building.');
      await buildProjects(projects, runAsTask, { signal });
      show('check', 'Built.');
    };
    const upload = async (dars: string[]): Promise<void> => {
      show('sync~spin', 'Uploading.');
      const uploads = await uploadFiles(this.workbench, dars, { quiet: true });
      if (uploads) show('check', `Uploaded ${uploads.map(labelOf).join(', ')}.`);
      else show('warning', 'The last build conflicts with a vetted package.');
    };
    const failed = (error: unknown): void => {
      const { message, code } = describeError(error);
      show('error', message);
      // A failed build has brought its terminal forward already.
      if (code !== 'BUILD_FAILED' && !signal.aborted) this.workbench.report(error);
    };
    const watcher = { build: tryDpm(thisHost()) && build, upload, failed };
    watchProjects(workspaceRoots(), watcher, signal).catch(failed);
  }
}

let running: UploadOnChange | undefined;

export function resume(workbench: Workbench): void {
  running ??= workbench.own(new UploadOnChange(workbench));
}

export async function toggle(workbench: Workbench): Promise<void> {
  const on = !isUploadingOnChange(workbench);
  try {
    if (on) await requireProjects(workspaceRoots());
    if (on && workbench.networks.current?.endpoints?.shared) {
      throw new WorkbenchError(SHARED, { wayOut: 'Use Build and Upload Daml.' });
    }
    await setUploadingOnChange(workbench, on);
    running?.dispose();
    running = undefined;
    if (on) resume(workbench);
  } finally {
    workbench.events.emit('packagesChanged');
  }
}
