import { readTextInput } from '../../core/base/files';
import { resetEffect } from '../../networks/records/reset-effect';
import { confirm, type Action } from '../shared/action';
import { namedNetwork, networkManager, targetOf } from '../shared/open-network';
import { withWarnings } from '../shared/output';
import { projectFrom } from '../shared/project';
import type * as commands from './commands';
import { settingsFrom } from './settings';
import { statusJson, statusOutcome, statusText } from './text';

export const up: Action<typeof commands.up> = async ({ options, ...task }, name) => {
  const { up } = await import('../../networks/up');
  const request = {
    name: namedNetwork(name, options),
    settings: await settingsFrom(options),
    project: await projectFrom(options),
    reset: options.reset,
  };
  return statusOutcome(await up(await networkManager(), request, task));
};

export const status: Action<typeof commands.status> = async ({ options }, argument) => {
  const name = namedNetwork(argument, options);
  const manager = await networkManager();
  const { withHolds } = await import('../../networks/manager/holds');
  const found = name === undefined ? await manager.list() : [await manager.status(name)];
  const all = await Promise.all(found.map((each) => withHolds(manager, each)));
  const running = all.filter(({ state }) => state === 'running');
  const meant = running.length === 1 ? running[0] : all.length === 1 ? all[0] : undefined;
  return {
    json: { ...(meant && statusJson(meant)), networks: all.map(statusJson) },
    text: all.map(statusText).join('\n\n') || 'There is no network yet. Start one with `up`.',
  };
};

export const down: Action<typeof commands.down> = async ({ options, ...task }, name) => {
  const manager = await networkManager();
  const named = namedNetwork(name, options);
  const unstopped = async (): Promise<string[]> =>
    (await manager.list())
      .filter(({ state, problem }) => state !== 'stopped' && problem?.code !== 'NEWER_FORMAT')
      // One whose record cannot be read may run too, and must not keep the others from stopping.
      .sort((a, b) => Number(!a.kind) - Number(!b.kind))
      .map((each) => each.name);
  const names = named === undefined ? await unstopped() : [named];
  const targets = options.all || names.length <= 1 ? names : [await targetOf(manager, options)];
  const stopped = [];
  for (const target of targets) stopped.push(await manager.down(target, task));
  return {
    json: { ...(stopped.length === 1 && statusJson(stopped[0])), stopped: targets },
    text: stopped.map((each) => statusText(each)).join('\n') || 'No network is running.',
  };
};

export const reset: Action<typeof commands.reset> = async ({ options, ...task }, name) => {
  const manager = await networkManager();
  const spec = await manager.specOf(await targetOf(manager, options, name));
  const project = await projectFrom(options);
  await confirm(resetEffect(spec), options.yes);
  const { reset } = await import('../../networks/up');
  return statusOutcome(await reset(manager, spec.name, project, task));
};

export const add: Action<typeof commands.add> = async ({ options, ...task }, name) => {
  const manager = await networkManager();
  return statusOutcome(await manager.define(name, await settingsFrom(options), task));
};

export const list: Action<typeof commands.list> = (invocation) => status(invocation, undefined);

export const remove: Action<typeof commands.remove> = async ({ options, ...task }, name) => {
  await confirm(
    `This deletes the network ${name}, with the data and snapshots kept here. Keys are kept.`,
    options.yes,
  );
  const warnings = await (await networkManager()).remove(name, { ...task, force: options.force });
  return { json: { removed: name, warnings }, text: withWarnings(`Removed ${name}.`, warnings) };
};

export const storage: Action<typeof commands.storage> = async ({ options }, name) => {
  const manager = await networkManager();
  const { storageReport } = await import('../../networks/manager/storage-report');
  const { storageText } = await import('../../networks/report-text');
  const report = await storageReport(manager, await targetOf(manager, options, name));
  return { json: report, text: storageText(report), ok: report.fits };
};

export const openConsole: Action<typeof commands.openConsole> = async (
  { options, signal },
  file,
) => {
  const manager = await networkManager();
  const { runConsole } = await import('../../networks/manager/console');
  const script = file === undefined ? undefined : await readTextInput(file);
  const network = await manager.get(await targetOf(manager, options));
  // At a prompt, Ctrl+C belongs to the console.
  const code = await runConsole(network, script, script === undefined ? {} : { signal });
  if (code !== 0) process.exitCode = 1;
};
