import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import type { DarsProtocol, Outcome, Place } from '../../../webview/packages/protocol';
import type { Participant } from '../../core/client';
import { openDar, readDar } from '../../daml/dar/read-dar';
import { writeFileAtomically } from '../../core/base/files';
import { findProjects } from '../../workflows/daml-projects';
import * as packages from '../../workflows/packages';
import { labelOf, sampleDar } from '../../workflows/packages';
import { thisHost } from '../../networks/host/home';
import { tryDpm } from '../../networks/kinds/local/dpm';
import type { Consent } from '../../workflows/consent';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';
import { isUploadingOnChange, workspaceRoots } from './settings';
import { canBump, confirmUnvetting, givenOrChosen } from './uploads';

async function orConflict<Result>(work: () => Promise<Result>): Promise<Outcome<Result>> {
  try {
    return { done: await work() };
  } catch (error) {
    if (!(error instanceof packages.ConflictError)) throw error;
    return { conflict: error.conflict, canBump: await canBump(error.conflict) };
  }
}

export default function darsPanel(
  panel: Panel<DarsProtocol>,
  workbench: Workbench,
): Handlers<DarsProtocol> {
  panel.own(workbench.events.on('packagesChanged', () => panel.emit('changed')));
  panel.own(vscode.workspace.onDidGrantWorkspaceTrust(() => panel.emit('changed')));

  // A page is not told where a dropped file lies, so a copy is kept, which also outlives a reload.
  const copies = join(workbench.context.globalStorageUri.fsPath, 'dropped-dars');
  async function keep(bytes: Uint8Array, name?: string): Promise<string> {
    const path = join(copies, `${openDar(bytes, name).mainPackageId}.dar`);
    await writeFileAtomically(path, bytes);
    return path;
  }

  async function participantsAt({ participant }: Place): Promise<Participant[]> {
    const network = await workbench.network();
    return participant ? [network.participant(participant)] : network.participants;
  }
  const holder = async (name?: string): Promise<Participant> =>
    (await workbench.network()).participant(name);
  const confirm = async (what: string, { participant, synchronizer }: Place): Promise<Consent> => {
    const where = [participant && `for ${participant}`, synchronizer && `on ${synchronizer}`];
    const subject = [what, ...where].filter(Boolean).join(' ');
    return confirmUnvetting(workbench, await workbench.network(), subject);
  };

  return {
    choose: () => givenOrChosen([], 'Open'),
    keepDropped: ({ name, bytes }) => keep(bytes, name),
    keepSample: () => keep(sampleDar().bytes),
    pathsOf: (uris) => uris.map((uri) => vscode.Uri.parse(uri).fsPath),
    forget: (path) => (dirname(path) === copies ? rm(path, { force: true }) : undefined),
    inspect: async (path) => packages.inspectDar(readDar(await packages.readDarBytes(path), path)),

    upload: ({ path, replace, vet, ...place }, task) =>
      orConflict(async () => {
        const consent = replace && (await confirm('the versions that are in the way', place));
        const options = { ...task, ...consent, synchronizer: place.synchronizer, replace, vet };
        const [upload] = await packages.uploadDarFiles(
          await participantsAt(place),
          [path],
          options,
        );
        workbench.events.emit('darUploaded', { mainPackageId: upload.mainPackageId });
        return upload;
      }),

    list: async (_, task) => packages.listPackages(await participantsAt({}), task),
    contents: async ({ id, participant }, task) =>
      packages.inspectPackage(await holder(participant), id, task),

    setVetted: ({ pkg, vetted, force, ...place }, task) =>
      orConflict(async () => {
        const what = vetted ? 'the versions that are in the way' : labelOf(pkg);
        const consent = (!vetted || force) && (await confirm(what, place));
        const participants = await participantsAt(place);
        const options = { ...task, ...consent, synchronizer: place.synchronizer, force };
        await (vetted
          ? packages.vetPackage(participants, pkg.id, options)
          : packages.unvetPackage(participants, pkg, options));
        workbench.events.emit('packagesChanged');
      }),

    async compareFiles([first, second], task) {
      const given = await packages.versionInFile(first);
      if (second) return packages.compareVersionsOf(given, await packages.versionInFile(second));
      return packages.compareVersionsOf(
        await packages.neighbourOf(await holder(), given.main, task),
        given,
      );
    },

    async compareUploaded(versions, task) {
      const [first, second] = await Promise.all(
        versions.map(async ({ id, participant }) =>
          packages.versionOn(await holder(participant), id, task),
        ),
      );
      return packages.compareVersionsOf(first, second);
    },

    async workspace() {
      const skipped: string[] = [];
      const projects = await findProjects(workspaceRoots(), ({ message }) => skipped.push(message));
      const cannotBuild = !vscode.workspace.isTrusted
        ? 'Trust this workspace to build it.'
        : tryDpm(thisHost())
          ? undefined
          : 'dpm is not installed.';
      return {
        projects: projects.map(({ name, version, folder, dar }) => ({
          name,
          version,
          file: vscode.workspace.asRelativePath(join(folder, 'daml.yaml')),
          dar: existsSync(dar) ? dar : undefined,
        })),
        skipped,
        cannotBuild,
        trusted: vscode.workspace.isTrusted,
        uploadOnChange: isUploadingOnChange(workbench),
      };
    },
  };
}
