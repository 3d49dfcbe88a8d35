import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { describeError, inputError } from '../../core/base/errors';
import { toJsonText } from '../../core/base/json';
import { thisHost } from '../../networks/host/home';
import { findDpm } from '../../networks/kinds/local/dpm';
import type { Consent } from '../../workflows/consent';
import {
  buildProjects,
  bumpVersion,
  requireProjects,
  runDirectly,
  watchProjects,
  type DamlProject,
  type StepRunner,
} from '../../workflows/daml-projects';
import { confirmUnvetting, uploadWith } from '../packages/upload';
import type { Action } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import { errorText, note, print, table } from '../shared/output';
import type * as commands from './commands';

const near = (path: string): string => relative('.', path) || '.';

const dpmRunner = (): StepRunner => runDirectly(findDpm(thisHost()));

const projectsIn = (folder: string): Promise<DamlProject[]> =>
  requireProjects([folder], ({ message }) => note(`warning: ${message} It is left out.`));

export const list: Action<typeof commands.list> = async (_run, folder) => {
  const projects = await projectsIn(folder);
  const rows = projects.map((each) => [
    each.name,
    each.version,
    near(each.folder),
    existsSync(each.dar) ? near(each.dar) : 'not built',
  ]);
  return { json: { projects }, text: table([['PROJECT', 'VERSION', 'FOLDER', 'DAR'], ...rows]) };
};

export const build: Action<typeof commands.build> = async (run, folder) => {
  const projects = await projectsIn(folder);
  await buildProjects(projects, dpmRunner(), run);
  const dars = projects.map(({ dar }) => dar);
  if (run.options.upload)
    return withNetwork(run.options, (network) => uploadWith(run, network, dars));
  return { json: { projects }, text: dars.map((dar) => `Built ${near(dar)}`).join('\n') };
};

export const watch: Action<typeof commands.watch> = async (run, folder) => {
  const { options, signal } = run;
  await requireProjects([folder]);
  const consent: Consent = await withNetwork(options, async (network) =>
    options.replace && network.endpoints.shared ? confirmUnvetting(network, options) : {},
  );
  const runner = options.build ? dpmRunner() : undefined;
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
};

export const bump: Action<typeof commands.bump> = async ({ options }, name) => {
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
};
