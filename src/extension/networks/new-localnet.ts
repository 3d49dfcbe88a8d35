import * as vscode from 'vscode';
import { WorkbenchError } from '../../core/base/errors';
import { composeFolderIn, releaseOf } from '../../networks/kinds/localnet/folder';
import type { NetworkManager } from '../../networks/manager/manager';
import {
  RELEASE_PATTERN,
  type LocalNetSettings,
  type NetworkSettings,
} from '../../networks/records/spec';
import type { Steps } from './steps';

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

const askRelease = (steps: Steps, value = ''): Promise<string> =>
  steps.text({
    prompt: 'The Splice version.',
    value,
    placeholder: '0.6.11',
    complaint: (text) => (RELEASE_PATTERN.test(text) ? undefined : 'Such as 0.6.11.'),
  });

async function askFolder(steps: Steps): Promise<LocalNetSettings> {
  if (!vscode.workspace.isTrusted) {
    throw new WorkbenchError("A folder's Compose files are run only from a trusted workspace.", {
      wayOut: 'Trust this workspace, or download a release.',
    });
  }
  const folder = await steps.path({
    title: 'A Splice bundle, or cn-quickstart',
    canSelectFiles: false,
    canSelectFolders: true,
  });
  const stated = await releaseOf(composeFolderIn(folder));
  return { folder, release: stated ? undefined : await askRelease(steps) };
}

export async function askLocalNet(
  steps: Steps,
  { host }: NetworkManager,
): Promise<NetworkSettings> {
  const { value } = await steps.pick('Where does LocalNet come from?', SOURCES);
  if (value === 'attach') return { kind: 'localnet' };
  const { downloadedReleases } = await import('../../networks/kinds/common/splice-cache');
  const source =
    value === 'folder'
      ? await askFolder(steps)
      : { release: await askRelease(steps, (await downloadedReleases(host)).at(0)) };
  const profiles = await steps.pickMany('What runs beside the super validator?', PROFILES);
  return {
    kind: 'localnet',
    localnet: { ...source, profiles: profiles.map(({ label }) => label) },
  };
}
