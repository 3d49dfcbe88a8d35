import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isScalar, parseDocument } from 'yaml';
import { inputError } from '../../errors';
import { writeOutput } from '../../files';
import { nextVersion } from '../packages/conflicts';
import { PROJECT_FILE, type DamlProject } from './find';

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

function withVersion(text: string, file: string, from: string, to: string): string {
  // The parser takes no lone CR for a line end. Each character keeps its place.
  const node = parseDocument(text.replace(/\r(?!\n)/g, '\n'), { schema: 'failsafe' }).get(
    'version',
    true,
  );
  if (!isScalar(node) || node.value !== from || !node.range) {
    throw inputError(`The version in ${file} comes from a variable.`, `Set that to ${to}.`);
  }
  const [start, end] = node.range;
  return text.slice(0, start) + text.slice(start, end).replace(from, to) + text.slice(end);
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
  const [{ version: from, folder, dar }] = named;
  const to = version ?? nextVersion(from);
  if (!VERSION.test(to))
    throw inputError(`"${to}" is not a package version.`, 'Write it like 1.0.1.');

  const own = join(folder, PROJECT_FILE);
  const oldDar = new RegExp(`(?<![\\w-])${`${name}-${from}.dar`.replace(/[^\w-]/g, '\\$&')}`, 'g');
  const rename = (text: string): string => text.replace(oldDar, () => `${name}-${to}.dar`);
  const edits = new Map([
    [own, await edited(own, (text) => rename(withVersion(text, own, from, to)))],
  ]);
  for (const dependent of projects.filter(({ needs }) => needs.includes(dar))) {
    const file = join(dependent.folder, PROJECT_FILE);
    edits.set(file, await edited(file, rename));
  }
  for (const [file, content] of edits) await writeOutput(file, content, (await stat(file)).mode);
  return { name, from, to, files: [...edits.keys()] };
}
