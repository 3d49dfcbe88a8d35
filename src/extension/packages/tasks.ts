import { relative, resolve } from 'node:path';
import * as vscode from 'vscode';
import {
  buildSteps,
  findProjects,
  type BuildStep,
  type StepRunner,
} from '../../workflows/daml-projects';
import { thisHost } from '../../networks/host/home';
import { findDpm, tryDpm } from '../../networks/kinds/local/dpm';
import { TASK_TYPE, workspaceRoots } from './settings';

interface Definition extends vscode.TaskDefinition {
  /** From the workspace's folder. */
  folder?: string;
  all?: boolean;
}

function executionOf({ folder, args }: Omit<BuildStep, 'label'>): vscode.ProcessExecution {
  const [program, ...leading] = findDpm(thisHost());
  return new vscode.ProcessExecution(program, [...leading, ...args], { cwd: folder });
}

function taskOf(step: BuildStep): vscode.Task {
  const scope = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(step.folder));
  const folder = scope
    ? relative(scope.uri.fsPath, step.folder).replaceAll('\\', '/')
    : step.folder;
  const definition: Definition = {
    type: TASK_TYPE,
    folder: folder || '.',
    all: step.args.includes('--all'),
  };
  const task = new vscode.Task(
    definition,
    scope ?? vscode.TaskScope.Workspace,
    `build ${step.label}`,
    'dpm',
    executionOf(step),
    [],
  );
  task.group = vscode.TaskGroup.Build;
  task.detail = `dpm ${step.args.join(' ')}, in ${definition.folder}`;
  return task;
}

export async function provideTasks(): Promise<vscode.Task[]> {
  if (!vscode.workspace.isTrusted || !tryDpm(thisHost())) return [];
  return buildSteps(await findProjects(workspaceRoots())).map(taskOf);
}

export function resolveTask({
  definition,
  scope,
  name,
  source,
}: vscode.Task): vscode.Task | undefined {
  if (!vscode.workspace.isTrusted || typeof scope !== 'object') return undefined;
  const { folder = '.', all } = definition as Definition;
  const step = {
    folder: resolve(scope.uri.fsPath, folder),
    args: all ? ['build', '--all'] : ['build'],
  };
  return new vscode.Task(definition, scope, name, source, executionOf(step), []);
}

/** The terminal comes forward only when the build fails. */
export const runAsTask: StepRunner = async (step, { signal }) => {
  const task = taskOf(step);
  task.presentationOptions = {
    reveal: vscode.TaskRevealKind.Silent,
    clear: true,
    showReuseMessage: false,
  };
  const isOurs = ({ task: { definition } }: vscode.TaskExecution): boolean =>
    definition.type === TASK_TYPE && definition.folder === task.definition.folder;
  const listeners: vscode.Disposable[] = [];
  // Listening starts first, because a quick task may end before its start is confirmed.
  const ended = new Promise<number | undefined>((done) => {
    listeners.push(
      vscode.tasks.onDidEndTaskProcess(
        ({ execution, exitCode }) => isOurs(execution) && done(exitCode),
      ),
      vscode.tasks.onDidEndTask(({ execution }) => isOurs(execution) && done(undefined)),
    );
  });
  try {
    const execution = await vscode.tasks.executeTask(task);
    const stop = (): void => execution.terminate();
    signal?.addEventListener('abort', stop);
    listeners.push({ dispose: () => signal?.removeEventListener('abort', stop) });
    return await ended;
  } finally {
    for (const listener of listeners) listener.dispose();
  }
};
