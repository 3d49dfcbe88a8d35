// Projects, modules and tests, read from the sources: they show before anything is built.
import * as vscode from 'vscode';
import { MIB, readTextInput } from '../../core/base/files';
import { declaredTests } from '../../daml/syntax/declared-tests';
import { outlineOf } from '../../daml/syntax/outline';
import { findProjects, inputsOf, type DamlProject } from '../../workflows/daml-projects';
import type { TestCase } from '../../workflows/scripts';
import { workspaceRoots } from '../packages/settings';

const MAX_SOURCE_BYTES = 4 * MIB;

const childrenOf = (items: vscode.TestItemCollection): vscode.TestItem[] =>
  [...items].map(([, item]) => item);

/** A project's id is its folder, a module's is its name, and a test's is `Module:name`. */
export const projectItemOf = (item: vscode.TestItem): vscode.TestItem =>
  item.parent ? projectItemOf(item.parent) : item;

const testsUnder = (item: vscode.TestItem): vscode.TestItem[] =>
  item.parent?.parent ? [item] : childrenOf(item.children).flatMap(testsUnder);

/** Each time, since a project may have changed its name or its dependencies. */
export const workspaceProjects = (): Promise<DamlProject[]> =>
  findProjects(workspaceRoots(), () => {});

function keepOnly(
  items: vscode.TestItemCollection,
  kept: ReadonlySet<vscode.TestItem | undefined>,
): void {
  for (const item of childrenOf(items)) if (!kept.has(item)) items.delete(item.id);
}

export type Selection = Partial<Pick<vscode.TestRunRequest, 'include' | 'exclude'>>;

export class TestTree {
  /** Tests that only the compiler could tell; they stay until a build no longer has them. */
  private readonly compiled = new Map<string, readonly TestCase[]>();
  private reading: Promise<void> = Promise.resolve();

  constructor(private readonly controller: vscode.TestController) {}

  testsOf({
    include = childrenOf(this.controller.items),
    exclude = [],
  }: Selection): vscode.TestItem[] {
    const excluded = new Set(exclude.flatMap(testsUnder));
    return include.flatMap(testsUnder).filter((item) => !excluded.has(item));
  }

  foldersOf(selection: Selection): string[] {
    return [...new Set(this.testsOf(selection).map((item) => projectItemOf(item).id))];
  }

  /** Readings take turns, so that an older one never undoes a newer. */
  refresh(): Promise<void> {
    const read = async (): Promise<void> => {
      const kept = new Set<vscode.TestItem>();
      for (const project of await workspaceProjects()) {
        const tests = [...(this.compiled.get(project.folder) ?? []), ...(await testsIn(project))];
        for (const item of this.show(project, tests)) kept.add(item);
      }
      keepOnly(this.controller.items, kept);
    };
    return (this.reading = this.reading.then(read, read));
  }

  /** Adds what a project's DAR turns out to hold. */
  addCompiled(project: DamlProject, tests: readonly TestCase[]): void {
    const item = this.controller.items.get(project.folder);
    const shown = new Set(item && testsUnder(item).map(({ id }) => id));
    const known = new Set(this.compiled.get(project.folder)?.map(({ name }) => name));
    const unseen = tests.filter(({ name }) => known.has(name) || !shown.has(name));
    this.compiled.set(project.folder, unseen);
    for (const test of unseen) this.place(project, test);
  }

  /** An item that is there already is kept, and so is its last result. */
  private place(
    { folder, name: label }: DamlProject,
    { name, moduleName, file, line }: TestCase,
  ): vscode.TestItem {
    const uri = file === undefined ? undefined : vscode.Uri.file(file);
    const within = (
      items: vscode.TestItemCollection,
      id: string,
      text: string,
      at?: vscode.Uri,
    ): vscode.TestItem => {
      if (items.get(id)?.uri?.path !== at?.path) items.delete(id);
      if (!items.get(id)) items.add(this.controller.createTestItem(id, text, at));
      return items.get(id)!;
    };
    const project = within(this.controller.items, folder, label, vscode.Uri.file(folder));
    project.label = label;
    const module = within(project.children, moduleName, moduleName, uri);
    const test = within(module.children, name, name.slice(moduleName.length + 1), uri);
    if (line) test.range = new vscode.Range(line - 1, 0, line - 1, test.label.length);
    return test;
  }

  /** Gives the project's item, unless it has no tests. */
  private show(project: DamlProject, tests: readonly TestCase[]): vscode.TestItem[] {
    const items = tests.map((test) => this.place(project, test));
    if (items.length === 0) return [];
    const root = projectItemOf(items.at(-1)!);
    const kept = new Set(items.flatMap((item) => [item, item.parent]));
    keepOnly(root.children, kept);
    for (const module of childrenOf(root.children)) keepOnly(module.children, kept);
    return [root];
  }
}

async function testsIn(project: DamlProject): Promise<TestCase[]> {
  const tests: TestCase[] = [];
  for (const file of await inputsOf([project])) {
    if (!file.endsWith('.daml')) continue;
    const text = await readTextInput(file, MAX_SOURCE_BYTES).catch(() => '');
    const declared = /script/i.test(text) ? declaredTests(text) : [];
    if (declared.length === 0) continue;
    const { moduleName } = outlineOf(text);
    if (!moduleName) continue;
    for (const { name, line } of declared)
      tests.push({ name: `${moduleName}:${name}`, moduleName, file, line: line + 1 });
  }
  return tests;
}
