import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { inputError } from '../../core/base/errors';
import { writeOutput } from '../../core/base/files';
import { nextVersion } from '../packages';
import { PROJECT_FILE, type DamlProject } from './find';
import { withDependencyVersion, withOwnVersion } from './version-edits';

export interface Bump {
  name: string;
  from: string;
  to: string;
  /** The daml.yaml files that were changed. */
  files: string[];
}

const VERSION = /^(0|[1-9]\d*)(\.(0|[1-9]\d*))*$/;

/** Changes part of a file, and keeps its encoding, line endings and comments. */
async function edited(file: string, edit: (text: string) => string): Promise<Buffer> {
  const bytes = await readFile(file);
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const encoding = bigEndian || bytes[0] === 0xff || bytes[1] === 0 ? 'utf16le' : 'utf8';
  const ordered = (buffer: Buffer): Buffer => (bigEndian ? buffer.swap16() : buffer);
  return ordered(Buffer.from(edit(ordered(bytes).toString(encoding)), encoding));
}

/** Raises a project's version, and points the projects that depend on it at its new DAR. */
export async function bumpVersion(
  projects: readonly DamlProject[],
  name: string,
  version?: string,
): Promise<Bump> {
  const named = projects.filter((each) => each.name === name);
  if (named.length !== 1) {
    throw inputError(
      `${named.length === 0 ? 'No Daml project here is' : 'Several Daml projects here are'} named ${name}.`,
      `Raise the version in its ${PROJECT_FILE} yourself.`,
    );
  }
  const [project] = named;
  const { version: from, folder, dar } = project;
  const to = version ?? nextVersion(from);
  if (!VERSION.test(to))
    throw inputError(`"${to}" is not a package version.`, 'Write it like 1.0.1.');

  const own = join(folder, PROJECT_FILE);
  const edits = new Map([
    [own, await edited(own, (text) => withOwnVersion(text, own, project, to))],
  ]);
  for (const dependent of projects.filter(({ needs }) => needs.includes(dar))) {
    const file = join(dependent.folder, PROJECT_FILE);
    edits.set(
      file,
      await edited(file, (text) => withDependencyVersion(text, dependent, project, to)),
    );
  }
  for (const [file, content] of edits) await writeOutput(file, content, (await stat(file)).mode);
  return { name, from, to, files: [...edits.keys()] };
}
