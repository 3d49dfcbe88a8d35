import * as vscode from 'vscode';
import type { Network } from '../../core/client';
import { plural } from '../../core/base/words';
import { findProjects } from '../../workflows/daml-projects';
import {
  ConflictError,
  uploadDar,
  uploadDarFiles,
  labelOf,
  SAMPLE_NOTE,
  sampleDar,
  type Conflict,
  type Upload,
} from '../../workflows/packages';
import type { Consent } from '../../workflows/consent';
import { consentTo } from '../workbench/consent';
import { cancellation, plainText, type Workbench } from '../workbench/workbench';
import { replacesConflicts, workspaceRoots } from './settings';
import { runCommand } from '../workbench/run-command';

export async function givenOrChosen(paths: string[], openLabel: string): Promise<string[]> {
  if (paths.length > 0) return paths;
  const chosen = await vscode.window.showOpenDialog({
    openLabel,
    canSelectMany: true,
    filters: { 'Daml archives': ['dar'] },
    defaultUri: vscode.workspace.workspaceFolders?.[0]?.uri,
  });
  if (!chosen?.length) throw cancellation();
  return chosen.map(({ fsPath }) => fsPath);
}

export const confirmUnvetting = (
  workbench: Workbench,
  network: Network,
  what: string,
): Promise<Consent> =>
  consentTo(workbench, network, 'unvet', {
    question: `Unvet ${what}?`,
    detail: 'Commands that need it are rejected until it is vetted again.',
    action: 'Unvet',
  });

/** Bumping helps only where the package's project is in this workspace. */
export async function canBump({ bumpTo, packageName }: Conflict): Promise<boolean> {
  if (!bumpTo || !vscode.workspace.isTrusted) return false;
  const projects = await findProjects(workspaceRoots()).catch(() => []);
  return projects.some(({ name }) => name === packageName);
}

function announce(uploads: Upload[], more = ''): void {
  const notes = uploads.flatMap((upload) => upload.notes);
  const text = [`Uploaded and vetted ${uploads.map(labelOf).join(', ')}.`, ...notes, more]
    .join(' ')
    .trim();
  void vscode.window
    .showInformationMessage(plainText(text), 'Show DARs')
    .then((choice) => choice && runCommand('canton.showDars'));
}

async function offerWaysOut(
  workbench: Workbench,
  error: ConflictError,
  paths: string[],
  quiet: boolean,
): Promise<void> {
  const { conflict } = error;
  const network = await workbench.network();
  const ways: (vscode.MessageItem & { take: () => PromiseLike<unknown> })[] = [];
  if (await canBump(conflict)) {
    const wanted = { name: conflict.packageName, to: conflict.bumpTo };
    ways.push({
      title: `Bump to ${conflict.bumpTo}`,
      take: () => runCommand('canton.bumpVersion', wanted),
    });
  }
  if (conflict.unvet.length > 0) {
    ways.push({
      title: 'Unvet and Upload',
      async take() {
        const consent = await confirmUnvetting(
          workbench,
          network,
          conflict.unvet.map(labelOf).join(', '),
        );
        await uploadFiles(workbench, paths, { ...consent, replace: true, quiet });
      },
    });
  }
  if (!network.endpoints.shared && workbench.networks.current?.kind !== 'remote')
    ways.push({ title: 'Reset Network…', take: () => runCommand('canton.resetNetwork') });
  workbench.logFailure(error);
  const [first, ...others] = conflict.problems;
  const detail = first
    ? ` ${first.where}: ${first.message}${others.length > 0 ? ` The log has ${others.length} more.` : ''}`
    : '';
  const way = await vscode.window.showErrorMessage(plainText(conflict.summary + detail), ...ways);
  await way?.take();
}

/** Uploads to every participant. A conflict becomes a notification that offers the ways out. */
export async function uploadFiles(
  workbench: Workbench,
  paths: string[],
  {
    replace = false,
    quiet = false,
    confirmed,
  }: Consent & { replace?: boolean; quiet?: boolean } = {},
): Promise<Upload[] | undefined> {
  const network = await workbench.network();
  const done: Upload[] = [];
  const options = {
    confirmed,
    replace: replace || (replacesConflicts() && !network.endpoints.shared),
    onUploaded(upload: Upload): void {
      done.push(upload);
      workbench.events.emit('darUploaded', { mainPackageId: upload.mainPackageId });
    },
  };
  try {
    const uploads = await (quiet
      ? uploadDarFiles(network.participants, paths, options)
      : workbench.progress('DARs', (task) =>
          uploadDarFiles(network.participants, paths, { ...task, ...options }),
        ));
    workbench.log.info(`Uploaded and vetted ${uploads.map(labelOf).join(', ')}.`);
    if (!quiet) announce(uploads);
    return uploads;
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    if (done.length > 0 && !quiet)
      announce(done, `${plural(new Set(paths).size - done.length, 'DAR')} did not follow.`);
    offerWaysOut(workbench, error, paths, quiet).catch((failure: unknown) =>
      workbench.report(failure),
    );
    return undefined;
  }
}

export async function uploadSample(workbench: Workbench): Promise<void> {
  const { participants } = await workbench.network();
  const upload = await workbench.progress('Sample', (task) =>
    uploadDar(participants, sampleDar().bytes, task),
  );
  workbench.events.emit('darUploaded', { mainPackageId: upload.mainPackageId });
  announce([upload], SAMPLE_NOTE);
}
