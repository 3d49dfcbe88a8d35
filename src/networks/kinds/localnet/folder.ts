// Finds LocalNet's Compose files in a folder, and the Splice version that they belong to.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { inputError } from '../../../core/base/errors';
import { MIB, readTextInput } from '../../../core/base/files';
import { RELEASE_PATTERN } from '../../records/spec';

/** Its own folder; a bundle and the folder that holds one; cn-quickstart; Splice's source. */
const PLACES = [
  '.',
  'docker-compose/localnet',
  'splice-node/docker-compose/localnet',
  'docker/modules/localnet',
  'quickstart/docker/modules/localnet',
  'cluster/compose/localnet',
];

export function composeFolderIn(folder: string): string {
  const marks = ['compose.yaml', 'compose.env', 'env/common.env'];
  const found = PLACES.map((place) => join(folder, place)).find((path) =>
    marks.every((mark) => existsSync(join(path, mark))),
  );
  if (found) return found;
  throw inputError(
    existsSync(folder) ? `${folder} holds no Splice LocalNet.` : `${folder} does not exist.`,
    `Give an unpacked Splice bundle, cn-quickstart, or the folder with ${marks.join(', ')}.`,
  );
}

const VERSION_FILES: [path: string, pattern: RegExp][] = [
  ['../../VERSION', /^\s*(\S+)/],
  ['../../../.env', /^SPLICE_VERSION=["']?([\w.-]+)/m],
];

/** As a bundle or cn-quickstart states it. */
export async function releaseOf(composeFolder: string): Promise<string | undefined> {
  for (const [file, pattern] of VERSION_FILES) {
    const text = await readTextInput(join(composeFolder, file), MIB).catch(() => '');
    const version = pattern.exec(text)?.[1];
    if (version && RELEASE_PATTERN.test(version)) return version;
  }
  return undefined;
}
