// What tests reach: statements, choices and templates. Each has a key, under which hits are added up.
import { visitNodes, type CodeSite, type Hook } from '../engine';
import type { Definition, Module, Package, Ref } from '../lf/ast';
import { formatRef, isStandardLibrary, unmangle } from '../lf/lookup';
import type { Position, SourceMap } from '../source-map';
import { positionOf } from '../source-map/markers';
import type { LedgerStep } from './ide-ledger/history';
import type { ScriptObserver } from './observer';

export type Hits = Map<string, number>;

export interface Coverable {
  readonly key: string;
  /** From 1. */
  readonly line?: number;
}

export interface Statement extends Coverable {
  /** All from 1; the end's column is that after its last character. */
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface Declared extends Coverable {
  /** `Template`, or `Template.Choice`. */
  readonly name: string;
}

export interface ModuleInventory {
  /** With its version. */
  readonly packageName: string;
  readonly moduleName: string;
  /** From the root of the sources. Without a source there is none, and there are no statements. */
  readonly path?: string;
  readonly statements: readonly Statement[];
  readonly choices: readonly Declared[];
  readonly templates: readonly Declared[];
}

const keyOf = ({ routine: { file }, span }: Position): string =>
  `${file.packageId}:${file.path}:${span.line}:${span.column}`;

const choiceKey = (owner: Ref, choice: string): string => `${formatRef(owner)}:${choice}`;

/** Counts statements in any code that runs, but templates and choices only in what is committed. */
export class HitCounter implements ScriptObserver {
  private hits: Hits = new Map();

  private count(key: string): void {
    this.hits.set(key, (this.hits.get(key) ?? 0) + 1);
  }

  watch({ expr }: CodeSite): Hook | undefined {
    const position = positionOf(expr);
    if (!position?.isStop) return undefined;
    const key = keyOf(position);
    return () => this.count(key);
  }

  submitted(step: LedgerStep): void {
    if (step.kind !== 'commit') return;
    for (const { node } of visitNodes(step.roots)) {
      if (node.kind === 'create') this.count(formatRef(node.templateId));
      if (node.kind === 'exercise')
        this.count(choiceKey(node.interfaceId ?? node.templateId, node.choice));
    }
  }

  /** Those since it was last asked. */
  take(): Hits {
    const { hits } = this;
    this.hits = new Map();
    return hits;
  }
}

/** A statement whose code was not found is left out, and so is a stop that stands in for one. */
function statementsOf(
  map: SourceMap,
  pkg: Package,
  module: Module,
): Pick<ModuleInventory, 'path' | 'statements'> {
  const { file, placements = [] } = map.placeModule(pkg.id, module.name) ?? {};
  const statements = new Map<string, Statement>();
  for (const stop of placements.flatMap(({ stops, span: whole }) =>
    stops.filter(({ span }) => span.line !== whole.line || span.column !== whole.column),
  )) {
    const { line, column, endLine, endColumn } = stop.span;
    const key = keyOf(stop);
    statements.set(key, {
      key,
      line: line + 1,
      column: column + 1,
      endLine: endLine + 1,
      endColumn: endColumn + 1,
    });
  }
  return {
    path: file?.path,
    statements: [...statements.values()].sort((a, b) => a.line - b.line || a.column - b.column),
  };
}

function inventoryOfModule(map: SourceMap, pkg: Package, module: Module): ModuleInventory {
  const refOf = (entityName: string): Ref => ({
    packageId: pkg.id,
    moduleName: module.name,
    entityName,
  });
  const declared = (key: string, name: string, { location }: Definition): Declared => ({
    key,
    name: unmangle(name),
    line: location && location.startLine + 1,
  });
  const templates = [...module.templates.values()];
  return {
    packageName: `${pkg.name}-${pkg.version}`,
    moduleName: unmangle(module.name),
    ...statementsOf(map, pkg, module),
    templates: templates.map((each) => declared(formatRef(refOf(each.name)), each.name, each)),
    choices: [...templates, ...module.interfaces.values()].flatMap((owner) =>
      [...owner.choices.values()]
        // Nobody wrote it.
        .filter(({ name }) => name !== 'Archive')
        .map((each) =>
          declared(choiceKey(refOf(owner.name), each.name), `${owner.name}.${each.name}`, each),
        ),
    ),
  };
}

/** Every module that has something to cover. */
export const inventoryOf = (map: SourceMap, packages: Iterable<Package>): ModuleInventory[] =>
  [...packages]
    .filter(({ name }) => !isStandardLibrary(name))
    .flatMap((pkg) =>
      [...pkg.modules.values()].map((module) => inventoryOfModule(map, pkg, module)),
    )
    .filter((each) => each.statements.length + each.choices.length + each.templates.length > 0);
