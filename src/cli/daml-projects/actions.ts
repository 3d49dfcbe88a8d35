import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { describeError, inputError } from '../../core/base/errors';
import { toJsonText } from '../../core/base/json';
import type * as Projects from '../../workflows/daml-projects';
import type { Consent } from '../../workflows/consent';
import { action, group, type Invocation, type Outcome } from '../shared/action';
import { confirmUnvetting, uploadOptions, uploadWith, type DarOptions } from '../packages/upload';
import { withNetwork } from '../shared/open-network';
import { errorText, note, print, table } from '../shared/output';

interface Options extends DarOptions {
  upload?: boolean;
  build?: boolean;
  to?: string;
  folder: string;
}

type Run = Invocation<Options>;

const workflows = (): Promise<typeof Projects> => import('../../workflows/daml-projects');

const near = (path: string): string => relative('.', path) || '.';

async function dpmRunner(): Promise<Projects.StepRunner> {
  const [{ findDpm }, { thisHost }] = await Promise.all([
    import('../../networks/kinds/local/dpm'),
    import('../../networks/host/home'),
  ]);
  return (await workflows()).runDirectly(findDpm(thisHost()));
}

const projectsIn = async (folder: string): Promise<Projects.DamlProject[]> =>
  (await workflows()).requireProjects([folder], ({ message }) =>
    note(`warning: ${message} It is left out.`),
  );

async function list(_run: Run, folder: string): Promise<Outcome> {
  const projects = await projectsIn(folder);
  const rows = projects.map((each) => [
    each.name,
    each.version,
    near(each.folder),
    existsSync(each.dar) ? near(each.dar) : 'not built',
  ]);
  return { json: { projects }, text: table([['PROJECT', 'VERSION', 'FOLDER', 'DAR'], ...rows]) };
}

async function build(run: Run, folder: string): Promise<Outcome> {
  const { buildProjects } = await workflows();
  const projects = await projectsIn(folder);
  await buildProjects(projects, await dpmRunner(), run);
  const dars = projects.map(({ dar }) => dar);
  if (run.options.upload)
    return withNetwork(run.options, (network) => uploadWith(run, network, dars));
  return { json: { projects }, text: dars.map((dar) => `Built ${near(dar)}`).join('\n') };
}

async function watch(run: Run, folder: string): Promise<void> {
  const { buildProjects, requireProjects, watchProjects } = await workflows();
  const { options, signal } = run;
  await requireProjects([folder]);
  const consent: Consent = await withNetwork(options, async (network) =>
    options.replace && network.endpoints.shared ? confirmUnvetting(network, options) : {},
  );
  const runner = options.build ? await dpmRunner() : undefined;
  const confirmed = { ...run, options: { ...options, confirm: consent.confirmed } };
  note('Watching. Press Ctrl+C to stop.');
  await watchProjects(
    [folder],
    {
      build: runner && ((projects) => buildProjects(projects, runner, { signal, progress: note })),
      async upload(dars) {
        // Opened each time, because the network may have been restarted on other ports.
        const { json, text } = await withNetwork(options, (network) =>
          uploadWith(confirmed, network, dars),
        );
        print(options.json ? toJsonText(json) : text);
      },
      failed(error) {
        note(`error: ${errorText(describeError(error))}`);
        if (options.json) print(toJsonText({ error: describeError(error) }));
      },
    },
    signal,
  );
}

async function bump({ options }: Run, name?: string): Promise<Outcome> {
  const { bumpVersion } = await workflows();
  const projects = await projectsIn(options.folder);
  if (name ? !projects.some((each) => each.name === name) : projects.length > 1) {
    throw inputError(
      name ? `No Daml project here is named ${name}.` : 'There are several Daml projects here.',
      `Name one of: ${projects.map((each) => each.name).join(', ')}.`,
    );
  }
  const result = await bumpVersion(projects, name ?? projects[0].name, options.to);
  return {
    json: result,
    text: `${result.name} ${result.from} is now ${result.to}, in ${result.files.map(near).join(', ')}.`,
  };
}

export function registerDarProjects(program: Command): void {
  const dar = group(program, 'dar', 'inspect, build, upload and vet Daml packages');
  const inFolder = (name: string): Command =>
    dar.command(name).argument('[folder]', 'where to look for daml.yaml files', '.');
  inFolder('projects').description('list Daml projects, dependencies first').action(action(list));
  uploadOptions(inFolder('build'))
    .description('build Daml projects with dpm')
    .option('--upload', 'then upload them')
    .action(action(build));
  uploadOptions(inFolder('watch'))
    .description('build and upload on every change; --json prints one line for each')
    .option('--no-build', 'only upload DARs that something else builds')
    .action(action(watch));
  dar
    .command('bump')
    .description("raise a project's version, also in the projects that depend on it")
    .argument('[project]', 'its name; optional where there is one')
    .option('--to <version>', 'the new version; the next one unless given')
    .option('--folder <folder>', 'where to look for daml.yaml files', '.')
    .action(action(bump));
}
