import * as vscode from 'vscode';
import { WorkbenchError } from '../../core/errors';
import { composeFolderIn, releaseOf } from '../../networks/localnet/folder';
import type { NetworkManager } from '../../networks/manager';
import { RELEASE_PATTERN, type LocalNetSettings, type NetworkSettings } from '../../networks/spec';
import { ask, pick } from '../networks/choose';
import { cancellation } from '../workbench';

const TITLE = 'New LocalNet';

const SOURCES = [
  {
    value: 'attach',
    label: '$(plug) Attach to one that runs',
    detail: "From cn-quickstart's make start, or the Splice bundle.",
  },
  {
    value: 'release',
    label: '$(cloud-download) Download a release…',
    detail: 'About 760 MB, once, and then its images.',
  },
  {
    value: 'folder',
    label: '$(folder-opened) Run from a folder…',
    detail: 'An unpacked Splice bundle, or cn-quickstart.',
  },
];

const PROFILES = [
  { label: 'app-provider', description: 'a participant, validator and wallet', picked: true },
  { label: 'app-user', description: 'a participant, validator and wallet', picked: true },
  { label: 'swagger-ui', description: 'pages for the JSON API' },
  { label: 'multi-sync', description: 'a second synchronizer; not in cn-quickstart' },
];

const askRelease = (value?: string): Promise<string> =>
  ask({
    title: TITLE,
    prompt: 'The Splice version.',
    value,
    placeHolder: '0.6.11',
    validateInput: (text) => (RELEASE_PATTERN.test(text.trim()) ? undefined : 'Such as 0.6.11.'),
  });

async function askFolder(): Promise<LocalNetSettings> {
  if (!vscode.workspace.isTrusted) {
    throw new WorkbenchError("A folder's Compose files are run only from a trusted workspace.", {
      wayOut: 'Trust this workspace, or download a release.',
    });
  }
  const chosen = await vscode.window.showOpenDialog({
    title: 'A Splice bundle, or cn-quickstart',
    canSelectFiles: false,
    canSelectFolders: true,
  });
  if (!chosen) throw cancellation();
  const folder = chosen[0].fsPath;
  const stated = await releaseOf(composeFolderIn(folder));
  return { folder, release: stated ? undefined : await askRelease() };
}

export async function askLocalNet({ host }: NetworkManager): Promise<NetworkSettings> {
  const { value } = await pick(TITLE, SOURCES, 'Where does it come from?');
  if (value === 'attach') return { kind: 'localnet' };
  const { downloadedReleases } = await import('../../networks/localnet/release');
  const source =
    value === 'folder'
      ? await askFolder()
      : { release: await askRelease((await downloadedReleases(host)).at(0)) };
  const profiles = await vscode.window.showQuickPick(PROFILES, {
    title: TITLE,
    placeHolder: 'What runs beside the super validator?',
    canPickMany: true,
    ignoreFocusOut: true,
  });
  if (!profiles) throw cancellation();
  return {
    kind: 'localnet',
    localnet: { ...source, profiles: profiles.map(({ label }) => label) },
  };
}
