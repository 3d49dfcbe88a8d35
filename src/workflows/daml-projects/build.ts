import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import type { DamlProject } from './find';

/** One run of dpm. */
export interface BuildStep {
  /** A project's name, or `all packages`. */
  label: string;
  folder: string;
  args: string[];
}

/** Runs a step, and gives its exit code. The editor runs it as a task. */
export type StepRunner = (step: BuildStep, task: Task) => Promise<number | undefined>;

/** dpm orders the packages of a multi-package project itself, so each such group is one step. */
export function buildSteps(projects: readonly DamlProject[]): BuildStep[] {
  return projects.flatMap(({ name, folder, group }, at) => {
    if (!group) return [{ label: name, folder, args: ['build'] }];
    const isLastOfGroup = projects.findLastIndex((other) => other.group === group) === at;
    return isLastOfGroup
      ? [{ label: 'all packages', folder: group, args: ['build', '--all'] }]
      : [];
  });
}

/** Runs dpm without a shell, with its output on this process's stderr. */
export const runDirectly =
  ([program, ...leading]: readonly string[]): StepRunner =>
  async ({ folder, args }, { signal }) => {
    const child = spawn(program, [...leading, ...args], {
      cwd: folder,
      signal,
      windowsHide: true,
      stdio: ['ignore', 2, 2],
    });
    const [code] = (await once(child, 'close')) as [number | null];
    return code ?? undefined;
  };

export async function buildProjects(
  projects: readonly DamlProject[],
  run: StepRunner,
  task: Task = {},
): Promise<void> {
  for (const step of buildSteps(projects)) {
    task.progress?.(`Building ${step.label}`);
    const code = await run(step, task);
    task.signal?.throwIfAborted();
    if (code !== 0) {
      throw new WorkbenchError(`The build of ${step.label} failed.`, {
        code: 'BUILD_FAILED',
        wayOut: "See dpm's output.",
      });
    }
  }
  const missing = projects.find(({ dar }) => !existsSync(dar));
  if (missing) {
    throw new WorkbenchError(`The build of ${missing.name} did not write ${missing.dar}.`, {
      wayOut:
        'Upload the DAR that it wrote by its path, or name that path with --output in build-options.',
    });
  }
}
