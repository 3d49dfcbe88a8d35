// `up` and `reset` as the editor and the command line offer them: with a project, and a doctor.
import { describeError, WorkbenchError, type ErrorDescription } from '../core/base/errors';
import type { Task } from '../core/base/task';
import { listed } from '../core/base/words';
import type { Finding } from './doctor/finding';
import { withHolds } from './manager/holds';
import type { NetworkManager, NetworkStatus } from './manager/manager';
import { endedStart } from './manager/start-errors';
import { DEFAULT_NETWORK } from './records/names';
import type { AppliedProject } from '../workflows/project';
import type { Project } from './project/read';
import { merged, withoutUndefined, type NetworkSettings } from './records/spec';

export interface UpRequest {
  name?: string;
  /** Laid over the project's, or over those that are stored. */
  settings?: NetworkSettings;
  project?: Project;
  reset?: boolean;
}

export interface UpResult extends NetworkStatus {
  project?: AppliedProject;
}

/** A failed start, with what the doctor found when it was run because of it. */
export class StartFailure extends WorkbenchError {
  constructor(
    readonly network: string,
    failure: ErrorDescription,
    readonly findings: Finding[],
  ) {
    const notes = findings.map(({ message, fix }) => `Also: ${message} ${fix ?? ''}`.trim());
    const wayOut = [failure.wayOut, ...notes].filter(Boolean).join('\n') || undefined;
    super(failure.message, { code: failure.code, wayOut });
  }

  override describe(): ErrorDescription & { findings: Finding[] } {
    return { ...super.describe(), findings: this.findings };
  }
}

/** The project's first; else the default, or the kind's name, or `splice`, when the default is something else. */
export async function nameFor(manager: NetworkManager, request: UpRequest): Promise<string> {
  const { name, project, settings = {} } = request;
  if (name !== undefined) return name;
  const declared = [...(project?.networks ?? [])].find(
    ([, { kind = 'embedded', splice }]) =>
      kind === (settings.kind ?? kind) && (splice || !settings.splice),
  );
  if (declared) return declared[0];
  const names = await manager.established();
  if (!names.includes(DEFAULT_NETWORK)) {
    const asksNothing = Object.keys(withoutUndefined(settings)).length === 0;
    return names.length === 1 && asksNothing ? names[0] : DEFAULT_NETWORK;
  }
  const { kind, splice } = (await manager.store.read(DEFAULT_NETWORK))?.spec ?? {};
  if (settings.splice && kind && !splice) return 'splice';
  return settings.kind && kind && settings.kind !== kind ? settings.kind : DEFAULT_NETWORK;
}

async function diagnosed(
  manager: NetworkManager,
  name: string,
  start: () => Promise<NetworkStatus>,
): Promise<NetworkStatus> {
  try {
    return await start();
  } catch (error) {
    const isInput = error instanceof WorkbenchError && error.kind === 'input';
    if (!endedStart(error) || isInput) throw error;
    const record = await manager.store.read(name).catch(() => undefined);
    if (!record) throw error;
    const { examine } = await import('./doctor/examine');
    const failure = describeError(error);
    const findings = await examine(manager, record.spec, [failure.message]);
    throw new StartFailure(
      name,
      failure,
      findings.filter(({ verdict }) => verdict !== 'ok'),
    );
  }
}

async function withProject(
  manager: NetworkManager,
  status: NetworkStatus,
  project: Project | undefined,
  task: Task,
): Promise<UpResult> {
  if (!project || !status.endpoints) return status;
  const { networks, dars, parties, users, scripts = [], file } = project;
  const concernsIt = networks.size === 0 || networks.has(status.name);
  if (dars.length + parties.length + users.length + scripts.length === 0) return status;
  if (!concernsIt) {
    const warning =
      `${file} declares ${listed([...networks.keys()])}, not ${status.name}, so its DARs, parties and users ` +
      `were not put on it. Add ${status.name} to its "networks", or use --no-project.`;
    return { ...status, warnings: [...status.warnings, warning] };
  }
  if (status.endpoints.shared) {
    const warning = `Others rely on ${status.name}, so nothing of ${file} was put on it.`;
    return { ...status, warnings: [...status.warnings, warning] };
  }
  const { applyProject } = await import('../workflows/project');
  return manager.change(status.name, task, async () => {
    const network = await manager.open(status.name);
    try {
      return { ...status, project: await applyProject(network, manager.host.home, project, task) };
    } finally {
      network.close();
    }
  });
}

export async function up(
  manager: NetworkManager,
  request: UpRequest,
  task: Task = {},
): Promise<UpResult> {
  const { project, reset } = request;
  const name = await nameFor(manager, request);
  const declared = project?.networks.get(name);
  const settings = merged(declared ?? {}, request.settings ?? {});
  const options = {
    ...task,
    reset,
    replace: declared !== undefined,
    unnamed: request.name === undefined,
  };
  const isNew = !(await manager.store.names()).includes(name);
  const status = await diagnosed(manager, name, () => manager.up(name, settings, options));
  return withProject(manager, isNew ? status : await withHolds(manager, status), project, task);
}

export async function reset(
  manager: NetworkManager,
  name: string,
  project: Project | undefined,
  task: Task = {},
): Promise<UpResult> {
  const status = await diagnosed(manager, name, () => manager.reset(name, task));
  return withProject(manager, status, project, task);
}
