// Which text is shown for a package's file: the workspace's if it is the same, or else the DAR's.
import type { DebugProtocol } from '@vscode/debugprotocol';
import { readdir } from 'node:fs/promises';
import { basename, join, posix } from 'node:path';
import type { SourceFile, SourceMap } from '../daml/source-map';
import { outlineOf } from '../daml/syntax/outline';
import { MIB, readTextInput } from '../core/base/files';

const MAX_FOLDERS = 3000;
const MAX_SOURCE_BYTES = 4 * MIB;
const PASSED_OVER = /^(?:\.|node_modules$|target$|dist$|build$)/;

/** The `.daml` files under some folders, nearest first. */
async function damlFilesUnder(roots: readonly string[]): Promise<string[]> {
  const files: string[] = [];
  let seen = 0;
  for (let level = [...new Set(roots)]; level.length > 0 && seen < MAX_FOLDERS;) {
    level = level.slice(0, MAX_FOLDERS - seen);
    seen += level.length;
    const listings = await Promise.all(
      level.map((folder) => readdir(folder, { withFileTypes: true }).catch(() => [])),
    );
    level = level.flatMap((folder, at) =>
      listings[at].flatMap((entry) => {
        const path = join(folder, entry.name);
        if (entry.isDirectory()) return PASSED_OVER.test(entry.name) ? [] : [path];
        if (entry.name.endsWith('.daml')) files.push(path);
        return [];
      }),
    );
  }
  return files;
}

const tryRead = (path: string): Promise<string | undefined> =>
  readTextInput(path, MAX_SOURCE_BYTES).catch(() => undefined);

const isSameText = (a: string | undefined, b: string): boolean => a?.trimEnd() === b.trimEnd();

const isSameModule = (text: string | undefined, file: SourceFile): boolean =>
  text !== undefined && outlineOf(text).moduleName === outlineOf(file.text).moduleName;

const staleNote = (path: string, { packageName }: SourceFile): string =>
  `${basename(path)} has changed since ${packageName} was built, so the DAR's copy is shown. Build and upload it again to debug this file.`;

export class Sources {
  private readonly shown = new Map<SourceFile, Promise<DebugProtocol.Source>>();
  private readonly served: SourceFile[] = [];
  private readonly workspace: Promise<string[]>;
  private readonly warned = new Set<SourceFile>();

  constructor(
    private readonly sourceMap: SourceMap,
    roots: readonly string[],
    private readonly warn: (text: string) => void,
  ) {
    this.workspace = damlFilesUnder(roots);
  }

  sourceOf(file: SourceFile): Promise<DebugProtocol.Source> {
    const source = this.shown.get(file) ?? this.find(file);
    this.shown.set(file, source);
    return source;
  }

  private async find(file: SourceFile): Promise<DebugProtocol.Source> {
    const name = posix.basename(file.path);
    const namesakes = file.rendered
      ? []
      : (await this.workspace).filter((path) => basename(path) === name);
    let changed: string | undefined;
    for (const path of namesakes) {
      const text = await tryRead(path);
      if (isSameText(text, file.text)) return { name, path };
      if (isSameModule(text, file)) changed ??= path;
    }
    if (changed) this.warnOfStale(changed, file);
    return {
      name,
      path: `${file.packageName}/${file.path}`,
      sourceReference: this.served.push(file),
      origin: file.rendered
        ? `compiled code of ${file.packageName}`
        : `the copy in the DAR of ${file.packageName}`,
    };
  }

  private warnOfStale(path: string, file: SourceFile): void {
    if (!this.warned.has(file)) this.warn(staleNote(path, file));
    this.warned.add(file);
  }

  byReference(sourceReference: number): SourceFile | undefined {
    return this.served[sourceReference - 1];
  }

  /** The files of the run that an editor's source stands for, or why there are none. */
  async filesOf({
    path = '',
    sourceReference,
  }: DebugProtocol.Source): Promise<{ files: SourceFile[]; why?: string }> {
    const all = this.sourceMap.files();
    const served = all.filter((file) => path === `${file.packageName}/${file.path}`);
    if (served.length > 0) return { files: served };
    const referred = sourceReference && !path ? this.byReference(sourceReference) : undefined;
    if (referred) return { files: [referred] };

    const text = sourceReference || path === '-' ? undefined : await tryRead(path);
    const namesakes = all.filter((file) => posix.basename(file.path) === basename(path));
    const files = namesakes.filter((file) => isSameText(text, file.text));
    // The file that holds the breakpoints is the one to show.
    for (const file of files) this.shown.set(file, Promise.resolve({ name: basename(path), path }));
    if (files.length > 0) return { files };
    const built = namesakes.find((file) => isSameModule(text, file));
    if (built) this.warnOfStale(path, built);
    return {
      files,
      why: built
        ? staleNote(path, built)
        : 'This run uses no package that was built from this file.',
    };
  }
}
