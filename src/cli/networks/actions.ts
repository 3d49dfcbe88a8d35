import type { Command } from 'commander';
import { readTextInput } from '../../core/base/files';
import { resetEffect } from '../../networks/records/reset-effect';
import { action, confirm, group, type Invocation, type Outcome } from '../shared/action';
import { NETWORK } from '../shared/arguments';
import { settingsFrom, settingsOptions, targetOf } from './settings';
import type { SettingsOptions } from './settings';
import { projectFrom, projectOptions, type ProjectOptions } from '../shared/project';
import { statusJson, statusOutcome, statusText, withWarnings } from './text';
import { networkManager } from '../shared/open-network';

type Name = [name?: string];

interface UpOptions extends SettingsOptions, ProjectOptions {
  reset?: boolean;
}

async function up({ options, ...task }: Invocation<UpOptions>, name?: string): Promise<Outcome> {
  const { up } = await import('../../networks/up');
  const request = {
    name: name ?? options.network,
    settings: await settingsFrom(options),
    project: await projectFrom(options),
    reset: options.reset,
  };
  return statusOutcome(await up(await networkManager(), request, task));
}

async function status({ options }: Invocation<object>, name = options.network): Promise<Outcome> {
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
}

async function down(
  { options, ...task }: Invocation<{ all?: boolean }>,
  name?: string,
): Promise<Outcome> {
  const manager = await networkManager();
  const named = name ?? options.network;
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
}

async function reset(
  { options, ...task }: Invocation<ProjectOptions & { yes?: boolean }>,
  name?: string,
): Promise<Outcome> {
  const manager = await networkManager();
  const spec = await manager.specOf(await targetOf(manager, options, name));
  const project = await projectFrom(options);
  await confirm(resetEffect(spec), options.yes);
  const { reset } = await import('../../networks/up');
  return statusOutcome(await reset(manager, spec.name, project, task));
}

async function add({ options, ...task }: Invocation<UpOptions>, name: string): Promise<Outcome> {
  const manager = await networkManager();
  return statusOutcome(await manager.define(name, await settingsFrom(options), task));
}

async function remove(
  { options, ...task }: Invocation<{ yes?: boolean; force?: boolean }>,
  name: string,
): Promise<Outcome> {
  await confirm(
    `This deletes the network ${name}, with the data and snapshots kept here. Keys are kept.`,
    options.yes,
  );
  const warnings = await (await networkManager()).remove(name, { ...task, force: options.force });
  return { json: { removed: name, warnings }, text: withWarnings(`Removed ${name}.`, warnings) };
}

async function storage({ options }: Invocation<object>, name?: string): Promise<Outcome> {
  const manager = await networkManager();
  const { storageReport } = await import('../../networks/manager/storage-report');
  const { storageText } = await import('../../networks/report-text');
  const report = await storageReport(manager, await targetOf(manager, options, name));
  return { json: report, text: storageText(report), ok: report.fits };
}

async function openConsole({ options, signal }: Invocation<object>, file?: string): Promise<void> {
  const manager = await networkManager();
  const { runConsole } = await import('../../networks/manager/console');
  const script = file === undefined ? undefined : await readTextInput(file);
  const network = await manager.get(await targetOf(manager, options));
  // At a prompt, Ctrl+C belongs to the console.
  const code = await runConsole(network, script, script === undefined ? {} : { signal });
  if (code !== 0) process.exitCode = 1;
}

export function registerNetworks(program: Command): void {
  settingsOptions(
    projectOptions(program.command('up'))
      .description('start a network, or connect to one, and return when it is ready')
      .argument('[name]', "the network; the project's first, or default, unless given")
      .option('--reset', 'delete its data first, so that any setting may change'),
  ).action(action<UpOptions, Name>(up));
  program
    .command('status')
    .description('show each network, and where it listens')
    .argument('[name]', 'only this network')
    .action(action<object, Name>(status));
  program
    .command('down')
    .description('stop a network, and keep its data')
    .argument('[name]', NETWORK)
    .option('--all', 'stop every network')
    .action(action<{ all?: boolean }, Name>(down));
  projectOptions(program.command('reset'))
    .description("delete a network's data, and start it again if it ran")
    .argument('[name]', NETWORK)
    .option('--yes', 'do not ask')
    .action(action<ProjectOptions & { yes?: boolean }, Name>(reset));
  program
    .command('console')
    .description('open a Canton console on the running network, or run a script in one')
    .argument('[script]', 'a file of console commands; a prompt unless given')
    .action(action<object, Name>(openConsole));

  const network = group(program, 'network', 'add, list and remove networks');
  settingsOptions(network.command('add'))
    .description('define a network, or change a stopped one, without starting it')
    .argument('<name>', 'letters, digits, - and _')
    .action(action(add));
  network.command('list').description('show each network').action(action<object, Name>(status));
  network
    .command('remove')
    .description('delete a network, with its data and snapshots')
    .argument('<name>', 'a name from `network list`')
    .option('--yes', 'do not ask')
    .option('--force', 'forget it even if Docker cannot be reached to clean up')
    .action(action(remove));
  network
    .command('storage')
    .description("show each node's connection pools, and explain storage warnings")
    .argument('[name]', NETWORK)
    .action(action<object, Name>(storage));
}
