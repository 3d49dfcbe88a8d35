import * as vscode from 'vscode';
import { plural } from '../../core/base/words';
import {
  buildProjects,
  bumpVersion,
  requireProjects,
  type DamlProject,
} from '../../workflows/daml-projects';
import { nextVersion } from '../../workflows/packages';
import { cancellation, plainText, type Workbench } from '../workbench/workbench';
import { isUploadingOnChange, workspaceRoots } from './settings';
import { runAsTask } from './tasks';
import { uploadFiles } from './uploads';

async function workspaceProjects(): Promise<DamlProject[]> {
  const skipped: string[] = [];
  const projects = await requireProjects(workspaceRoots(), ({ message }) => skipped.push(message));
  if (skipped.length > 0) {
    const rest = skipped.length > 1 ? `, like ${plural(skipped.length - 1, 'other')}` : '';
    void vscode.window.showWarningMessage(plainText(`${skipped[0]} It is left out${rest}.`));
  }
  return projects;
}

export async function buildAndUpload(workbench: Workbench): Promise<void> {
  await workbench.network();
  await vscode.workspace.saveAll();
  const projects = await workspaceProjects();
  await workbench.progress('Daml', (task) => buildProjects(projects, runAsTask, task));
  workbench.events.emit('packagesChanged');
  await uploadFiles(
    workbench,
    projects.map(({ dar }) => dar),
  );
}

async function chooseBump(projects: DamlProject[]): Promise<{ name: string; to: string }> {
  const items = projects.map(({ name, version }) => ({
    label: name,
    description: `${version} to ${nextVersion(version)}`,
    name,
    to: nextVersion(version),
  }));
  const chosen = await vscode.window.showQuickPick(items, {
    title: 'Bump the version of a Daml project',
  });
  if (!chosen) throw cancellation();
  return chosen;
}

/** As the way out of a conflict, with `wanted`, it also builds and uploads the new version. */
export async function bump(
  workbench: Workbench,
  wanted?: { name: string; to?: string },
): Promise<void> {
  await vscode.workspace.saveAll();
  const projects = await workspaceProjects();
  const { name, to } = wanted ?? (await chooseBump(projects));
  const { from } = await bumpVersion(projects, name, to);
  workbench.log.info(`${name} ${from} is now ${to}.`);
  workbench.events.emit('packagesChanged');
  if (wanted && !isUploadingOnChange(workbench)) await buildAndUpload(workbench);
}
