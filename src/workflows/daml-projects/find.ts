import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { parseDocument, type Document } from 'yaml';
import { inputError, messageOf, WorkbenchError } from '../../core/base/errors';
import { readTextInput } from '../../core/base/files';

export const PROJECT_FILE = 'daml.yaml';
const GROUP_FILE = 'multi-package.yaml';
const MAX_FOLDER_DEPTH = 6;
/** The parser takes a thousand bytes of memory for each of the file. */
const MAX_YAML_BYTES = 64 * 1024;
const MAX_FOLDERS = 5000;

export interface DamlProject {
  name: string;
  version: string;
  folder: string;
  /** The folder that holds its Daml files. */
  sourceFolder: string;
  /** Where its build writes. */
  dar: string;
  /** The DARs that it names as dependencies. */
  needs: string[];
  /** The folder of the multi-package.yaml that lists it. */
  group?: string;
}

type Settings = Record<string, unknown>;

/** Told of each file that cannot be read, and is left out. */
export type OnSkipped = (problem: WorkbenchError) => void;

/** Every scalar is read as text, so that the version `1.10` stays `1.10`. */
export const parseSettings = (text: string): Document =>
  parseDocument(text, { schema: 'failsafe', uniqueKeys: false, merge: true });

async function readSettings(file: string): Promise<Settings> {
  const document = parseSettings(await readTextInput(file, MAX_YAML_BYTES));
  const invalid = (cause: string): Error =>
    inputError(`${file} is not valid YAML: ${cause}.`, 'Correct it, and try again.');
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw invalid('it nests too deeply');
  if (error) throw invalid(error.message.split('\n')[0].replace(/:$/, ''));
  try {
    return Object(document.toJS()) as Settings;
  } catch (cause) {
    throw invalid(messageOf(cause));
  }
}

/** The SDK fills in `$NAME` and `${NAME}` from the environment. */
export const textOf = (value: unknown): string =>
  typeof value !== 'string'
    ? ''
    : value.replace(
        /\$(?:\{(\w+)\}|(\w+))/g,
        (all, braced?: string, bare?: string) => process.env[braced ?? bare ?? ''] ?? all,
      );

/** A dependency is a string, or an object with that string as its `value`. */
const listOf = (value: unknown): string[] =>
  Array.isArray(value)
    ? value.map((item) => textOf((item as Settings | null)?.value ?? item)).filter(Boolean)
    : [];

function outputOption(options: string[]): string | undefined {
  const at = options.findLastIndex((option) => /^(-o|--output(=|\s|$))/.test(option));
  if (at < 0) return undefined;
  return options[at].replace(/^(-o|--output)[=\s]*/, '') || options[at + 1];
}

async function readProject(folder: string, group?: string): Promise<DamlProject | undefined> {
  const settings = await readSettings(join(folder, PROJECT_FILE));
  const [name, version, source] = [settings.name, settings.version, settings.source].map(textOf);
  // Beside a multi-package.yaml, a daml.yaml may hold only the SDK's version.
  if (!name && !source) return undefined;
  if (!name || !version) {
    throw inputError(
      `${join(folder, PROJECT_FILE)} has no ${name ? 'version' : 'name'}.`,
      'Add it, and try again.',
    );
  }
  const output = outputOption(listOf(settings['build-options']));
  return {
    name,
    version,
    folder,
    sourceFolder: resolve(folder, source.endsWith('.daml') ? dirname(source) : source),
    dar: resolve(folder, output ?? join('.daml', 'dist', `${name}-${version}.dar`)),
    needs: [...listOf(settings.dependencies), ...listOf(settings['data-dependencies'])]
      .filter((dependency) => dependency.endsWith('.dar'))
      .map((path) => resolve(folder, path)),
    group,
  };
}

/** Shallow ones first. Hidden folders, `node_modules` and links are left out. */
export async function filesUnder(
  root: string,
  wanted: (name: string) => boolean,
  maxDepth = Infinity,
): Promise<string[]> {
  const files: string[] = [];
  const folders = [{ path: root, depth: 0 }];
  for (const { path, depth } of folders) {
    for (const entry of await readdir(path, { withFileTypes: true }).catch(() => [])) {
      if (!entry.isDirectory()) {
        if (wanted(entry.name)) files.push(join(path, entry.name));
      } else if (
        depth < maxDepth &&
        folders.length < MAX_FOLDERS &&
        !/^\.|^node_modules$/.test(entry.name)
      ) {
        folders.push({ path: join(path, entry.name), depth: depth + 1 });
      }
    }
  }
  return files;
}

function dependenciesFirst(projects: DamlProject[]): DamlProject[] {
  const ordered = new Set<DamlProject>();
  const visit = (project: DamlProject, path: DamlProject[]): void => {
    if (ordered.has(project)) return;
    if (path.includes(project)) {
      const names = [...path.slice(path.indexOf(project)), project].map(({ name }) => name);
      throw inputError(
        `These projects depend on each other: ${names.join(' → ')}.`,
        'Remove one of the dependencies.',
      );
    }
    for (const other of projects)
      if (project.needs.includes(other.dar)) visit(other, [...path, project]);
    ordered.add(project);
  };
  for (const project of projects) visit(project, []);
  return [...ordered];
}

/**
 * The Daml projects in these folders and those that a multi-package.yaml there lists, dependencies
 * first. A file that cannot be read hides no other project; it is an error only when there is none.
 */
export async function findProjects(
  roots: readonly string[],
  onSkipped?: OnSkipped,
): Promise<DamlProject[]> {
  const problems: WorkbenchError[] = [];
  const skip = (error: unknown): undefined => {
    if (!(error instanceof WorkbenchError)) throw error;
    problems.push(error);
  };
  const isSettings = (name: string): boolean => name === PROJECT_FILE || name === GROUP_FILE;
  const files = (
    await Promise.all(roots.map((root) => filesUnder(resolve(root), isSettings, MAX_FOLDER_DEPTH)))
  ).flat();
  const groupOf = new Map<string, string | undefined>();
  const groups = new Set(
    files.filter((file) => file.endsWith(GROUP_FILE)).map((file) => dirname(file)),
  );
  for (const group of groups) {
    const settings = (await readSettings(join(group, GROUP_FILE)).catch(skip)) ?? {};
    for (const folder of listOf(settings.packages).map((path) => resolve(group, path))) {
      if (!existsSync(join(folder, PROJECT_FILE))) {
        skip(
          inputError(
            `${join(group, GROUP_FILE)} lists ${folder}, which has no ${PROJECT_FILE}.`,
            'Correct the path.',
          ),
        );
      } else if (!groupOf.has(folder)) groupOf.set(folder, group);
    }
    for (const path of listOf(settings.projects)) groups.add(resolve(group, path));
  }
  for (const file of files) {
    if (file.endsWith(PROJECT_FILE) && !groupOf.has(dirname(file)))
      groupOf.set(dirname(file), undefined);
  }
  const projects = await Promise.all(
    [...groupOf].map(([folder, group]) => readProject(folder, group).catch(skip)),
  );
  const found = projects.filter((project) => project !== undefined);
  problems.sort((a, b) => a.message.localeCompare(b.message));
  if (found.length === 0 && problems.length > 0) throw problems[0];
  for (const problem of problems) onSkipped?.(problem);
  return dependenciesFirst(found);
}

/** As `findProjects`, but finding none is an error. */
export async function requireProjects(
  roots: readonly string[],
  onSkipped?: OnSkipped,
): Promise<DamlProject[]> {
  const projects = await findProjects(roots, onSkipped);
  if (projects.length > 0) return projects;
  throw inputError(
    `There is no ${PROJECT_FILE} in ${roots.map((root) => resolve(root)).join(' or ') || 'this workspace'}.`,
    'Open or name the folder of a Daml project.',
  );
}
