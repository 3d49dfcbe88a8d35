import * as vscode from 'vscode';
import type { DarsProtocol } from '../../../webview/packages/protocol';
import { requireInUse } from '../networks/choose';
import type { Workbench } from '../workbench/workbench';
import { isUploadingOnChange, TASK_TYPE } from './settings';

export function registerPackages(workbench: Workbench): void {
  const dars = workbench.panel<DarsProtocol>({
    name: 'dars',
    folder: 'packages',
    title: 'DARs',
    load: () => import('./dars-panel'),
  });
  const uploads = (): Promise<typeof import('./uploads')> => import('./uploads');
  const projects = (): Promise<typeof import('./projects')> => import('./projects');
  const loop = (): Promise<typeof import('./upload-on-change')> => import('./upload-on-change');
  const needsTrust = { needsTrust: true };

  const pathsOf = (clicked?: unknown, selected?: unknown): string[] =>
    (Array.isArray(selected) ? selected : [clicked]).flatMap((each) =>
      each instanceof vscode.Uri ? each.fsPath : [],
    );

  workbench.command('canton.showDars', (clicked, selected) => {
    const paths = pathsOf(clicked, selected);
    return dars.open(paths.length > 0 ? { paths } : undefined);
  });
  workbench.command('canton.inspectDar', async (clicked, selected) =>
    dars.open({
      paths: await (await uploads()).givenOrChosen(pathsOf(clicked, selected), 'Inspect'),
    }),
  );
  workbench.command('canton.compareDars', async (clicked, selected) =>
    dars.open({
      compare: await (await uploads()).givenOrChosen(pathsOf(clicked, selected), 'Compare'),
    }),
  );
  workbench.command('canton.uploadDar', async (clicked, selected) => {
    const { givenOrChosen, uploadFiles } = await uploads();
    const { name } = await workbench.network();
    const paths = await givenOrChosen(pathsOf(clicked, selected), 'Upload');
    requireInUse(workbench, name);
    await uploadFiles(workbench, paths);
  });
  workbench.command('canton.uploadSample', async () => (await uploads()).uploadSample(workbench));
  workbench.command('canton.copyEnv', async () => (await import('./copy-env')).copyEnv(workbench));
  workbench.command(
    'canton.buildAndUpload',
    async () => (await projects()).buildAndUpload(workbench),
    needsTrust,
  );
  workbench.command(
    'canton.bumpVersion',
    async (wanted) => (await projects()).bump(workbench, wanted),
    needsTrust,
  );
  workbench.command(
    'canton.toggleUploadOnChange',
    async () => (await loop()).toggle(workbench),
    needsTrust,
  );

  workbench.own(
    vscode.tasks.registerTaskProvider(TASK_TYPE, {
      provideTasks: async () => (await import('./tasks')).provideTasks(),
      resolveTask: async (task) => (await import('./tasks')).resolveTask(task),
    }),
  );
  if (isUploadingOnChange(workbench) && vscode.workspace.isTrusted) {
    loop().then(
      ({ resume }) => resume(workbench),
      (error: unknown) => workbench.report(error),
    );
  }
}
