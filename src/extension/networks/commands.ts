import * as vscode from 'vscode';
import type { CommandOn, NetworkTarget } from '../../../webview/shared/commands';
import { describeError, WorkbenchError } from '../../core/base/errors';
import { installedFile } from '../../core/base/installation';
import { requireConsole } from '../../networks/manager/console';
import { PROJECT_FILE } from '../../networks/project/schema';
import { saveToken } from '../../networks/kinds/remote/saved-tokens';
import { resetEffect } from '../../networks/records/reset-effect';
import { storageText } from '../../networks/report-text';
import { storageReport } from '../../networks/manager/storage-report';
import * as lifecycle from '../../networks/up';
import { plainText, type Workbench } from '../workbench/workbench';
import { STATE_ICONS, summaryOf } from './appearance';
import { changing, managerOf, showWarnings } from './changing';
import { ask, networkOf, pick } from './choose';
import { askNewNetwork, TOKEN_QUESTION } from './new-network';
import type { Reports } from './reports';
import { openOrCreateProjectFile, projectFile, workspaceProject } from './workspace-project';
import { focusNetworks, runCommand } from '../workbench/run-command';

export interface Context {
  workbench: Workbench;
  reports: Reports;
}

function offer(shown: Thenable<string | undefined>, actions: Record<string, () => unknown>): void {
  void shown.then((choice) => choice && actions[choice]());
}

function reportFailedStart({ workbench }: Context, error: unknown): void {
  if (!(error instanceof lifecycle.StartFailure)) throw error;
  workbench.logFailure(error);
  const { message, wayOut = '' } = describeError(error);
  const attached = workbench.networks.all.find(({ name }) => name === error.network)?.attached;
  const outcome = attached ? 'could not be used' : 'did not start';
  const text = plainText(`${error.network} ${outcome}. ${message} ${wayOut}`);
  const run = (command: CommandOn<NetworkTarget>) => () =>
    runCommand(command, { network: error.network });
  const doctor = { 'Run Doctor': run('canton.doctor') };
  const hasLog = error.code === 'CANTON_ENDED' || error.code === 'TIMED_OUT';
  const actions = hasLog ? { 'Show Logs': run('canton.showLogs'), ...doctor } : doctor;
  offer(vscode.window.showErrorMessage(text, ...Object.keys(actions)), actions);
}

async function bringUp(context: Context, request: lifecycle.UpRequest): Promise<void> {
  const { workbench } = context;
  const name = await lifecycle.nameFor(await managerOf(workbench), request);
  try {
    const { warnings, project } = await changing(workbench, `Starting ${name}`, (manager, task) =>
      lifecycle.up(manager, { ...request, name }, task),
    );
    await workbench.networks.select(name);
    announce(workbench, project);
    showWarnings(warnings);
  } catch (error) {
    if (describeError(error).code !== 'SHAPE_DIFFERS') return reportFailedStart(context, error);
    const detail = `${describeError(error).message} Keys and snapshots are kept.`;
    await workbench.confirm(
      `Delete the data of ${name}, and start it as ${PROJECT_FILE} says?`,
      detail,
      'Reset and Start',
    );
    await bringUp(context, { ...request, reset: true });
  }
}

/** Panels and the tree read parties and packages again. */
function announce({ events }: Workbench, project: lifecycle.UpResult['project']): void {
  if (project) events.emit('projectApplied');
  if (project?.dars.length) events.emit('packagesChanged');
}

export async function start(context: Context, target?: NetworkTarget): Promise<void> {
  const { networks } = context.workbench;
  const [project] = await Promise.all([workspaceProject(), networks.known()]);
  if (!project && projectFile()) {
    const actions = {
      'Manage Trust': () => vscode.commands.executeCommand('workbench.trust.manage'),
    };
    const text = `${PROJECT_FILE} is not used until you trust this workspace.`;
    offer(vscode.window.showWarningMessage(text, ...Object.keys(actions)), actions);
  }
  const current = networks.current?.name;
  const belongs = !project?.networks.size || project.networks.has(current ?? '');
  await bringUp(context, { name: target?.network ?? (belongs ? current : undefined), project });
}

/** As `up --splice`. */
export async function startWithCoin(context: Context, target?: NetworkTarget): Promise<void> {
  const { networks, events } = context.workbench;
  const [project] = await Promise.all([workspaceProject(), networks.known()]);
  const name =
    target?.network ?? (networks.current?.spec?.splice ? networks.current.name : undefined);
  await bringUp(context, { name, settings: { splice: true }, project });
  if (networks.current?.spec?.splice && networks.current.state === 'running')
    events.emit('coinNetworkStarted');
}

export async function create(context: Context): Promise<void> {
  const manager = await managerOf(context.workbench);
  const { name, settings, token } = await askNewNetwork(manager);
  await manager.define(name, settings);
  await saveToken(await manager.get(name), token);
  await bringUp(context, { name, project: await workspaceProject() });
}

export async function stop({ workbench }: Context, target?: NetworkTarget): Promise<void> {
  const name = await networkOf(workbench, target);
  const { warnings } = await changing(workbench, `Stopping ${name}`, (manager, task) =>
    manager.down(name, task),
  );
  showWarnings(warnings);
}

export async function reset(context: Context, target?: NetworkTarget): Promise<void> {
  const { workbench } = context;
  const name = await networkOf(workbench, target);
  const project = await workspaceProject();
  const detail = resetEffect(await (await managerOf(workbench)).specOf(name));
  await workbench.confirm(`Reset ${name}?`, detail, 'Reset');
  await changing(workbench, `Resetting ${name}`, (manager, task) =>
    lifecycle.reset(manager, name, project, task),
  ).then(
    (result) => {
      announce(workbench, result.project);
      showWarnings(result.warnings);
    },
    (error: unknown) => reportFailedStart(context, error),
  );
}

export async function remove({ workbench }: Context, target?: NetworkTarget): Promise<void> {
  const name = await networkOf(workbench, target);
  const detail =
    'Its settings, and the data and snapshots kept on this machine, are deleted. Keys are kept.';
  await workbench.confirm(`Remove ${name}?`, detail, 'Remove');
  showWarnings(
    await changing(workbench, `Removing ${name}`, (manager, task) => manager.remove(name, task)),
  );
}

export async function select(context: Context, target?: NetworkTarget): Promise<void> {
  const { networks } = context.workbench;
  await networks.known();
  const declared = [...((await workspaceProject())?.networks.keys() ?? [])]
    .filter((name) => !networks.all.some((each) => each.name === name))
    .map((name) => ({
      label: `$(file-code) ${name}`,
      description: `from ${PROJECT_FILE}`,
      network: name,
    }));
  const known = networks.all.map((status) => ({
    label: `$(${STATE_ICONS[status.state].icon}) ${status.name}`,
    description: summaryOf(status),
    network: status.name,
  }));
  const items = [...known, ...declared, { label: '$(add) New network…', network: undefined }];
  const network =
    target?.network ?? (await pick('Use Network', items, 'A stopped one is started.')).network;
  if (network === undefined) return create(context);
  const isRunning = networks.all.some(({ name, state }) => name === network && state === 'running');
  return isRunning ? networks.select(network) : start(context, { network });
}

export async function setToken({ workbench }: Context, target?: NetworkTarget): Promise<void> {
  const network = await (await managerOf(workbench)).get(await networkOf(workbench, target));
  const { spec } = network;
  const source = spec.remote?.tokenFile ?? spec.remote?.tokenEnv;
  if (!spec.remote || source) {
    throw new WorkbenchError(
      `${spec.name} ${source ? `reads its token from ${source}` : 'is not a remote network'}.`,
    );
  }
  await saveToken(network, await ask({ title: `Token for ${spec.name}`, ...TOKEN_QUESTION }));
  workbench.networks.reconnect();
  await workbench.networks.refresh();
}

export async function openConsole({ workbench }: Context, target?: NetworkTarget): Promise<void> {
  const manager = await managerOf(workbench);
  const name = await networkOf(workbench, target);
  await requireConsole(await manager.get(name));
  const terminal = vscode.window.createTerminal({
    name: `Canton console: ${name}`,
    shellPath: process.execPath,
    shellArgs: [installedFile('dist/cli.js'), '--network', name, 'console'],
    env: {
      ELECTRON_RUN_AS_NODE: '1',
      CANTON_WORKBENCH_HOME: manager.host.home,
      CANTON_HOME: manager.host.env.CANTON_HOME,
    },
    isTransient: true,
  });
  terminal.show();
}

export async function showStorageReport(
  { workbench, reports }: Context,
  target?: NetworkTarget,
): Promise<void> {
  const name = await networkOf(workbench, target);
  await reports.show(
    `Storage of ${name}`,
    storageText(await storageReport(await managerOf(workbench), name)),
  );
}

export const openProjectFile = (): Promise<void> => openOrCreateProjectFile();

export async function showMenu({ workbench }: Context): Promise<void> {
  const { current } = workbench.networks;
  const state = current?.state ?? 'stopped';
  const managed = current?.kind !== undefined && !current.attached;
  const hasClock = current?.endpoints !== undefined && !current.endpoints.lacks?.setTime;
  // The network that the title names, though another may be in use by now.
  const onIt = (command: CommandOn<NetworkTarget>) => () =>
    current ? runCommand(command, { network: current.name }) : runCommand(command);
  const entries: [shown: boolean, label: string, run: () => Promise<void>][] = [
    [
      ['stopped', 'failed', 'unreachable'].includes(state),
      '$(play) Start',
      onIt('canton.startNetwork'),
    ],
    [true, '$(list-tree) Show all networks', focusNetworks],
    [true, '$(arrow-swap) Use another network…', () => runCommand('canton.selectNetwork')],
    [managed, '$(output) Show logs', onIt('canton.showLogs')],
    [hasClock, '$(watch) Move the clock…', onIt('canton.setClock')],
    [managed, '$(save) Save a snapshot…', onIt('canton.saveSnapshot')],
    [managed, '$(history) Restore a snapshot…', onIt('canton.restoreSnapshot')],
    [true, '$(checklist) Run doctor', () => runCommand('canton.doctor')],
    // Last, so that a stray Enter loses no ledger that is kept in memory.
    [state !== 'stopped', '$(debug-stop) Stop', onIt('canton.stopNetwork')],
    [managed, '$(discard) Reset…', onIt('canton.resetNetwork')],
  ];
  const items = entries.filter(([shown]) => shown).map(([, label, run]) => ({ label, run }));
  const title = current ? `${current.name}: ${summaryOf(current)}` : 'Canton';
  const item = await vscode.window.showQuickPick(items, { title });
  await item?.run();
}
