import type { Package, PackageResolver } from '../lf/ast';
import { isScriptLibrary, isStandardLibrary } from '../lf/lookup';
import type { Position, SourceFile } from './markers';
import { overriding } from './lazy';
import { holdsLine, ModuleMap } from './module-map';
import type { DamlSource, Placement } from './module-map';
import type { Span } from '../syntax/tokens';

/** Finds a module's source, which only the DAR whose main package it is has. */
export type SourceOf = (packageId: string, moduleName: string) => DamlSource | undefined;

/** Where a breakpoint lands. With `doubt` it is not verified, and may have no stop at all. */
export interface Landing {
  stops: Position[];
  doubt?: string;
}

const sizeOf = (span: Span): number => span.endLine - span.line;

/** A line with no code, or one that opens what follows it. */
const LEADS_ON = /(?:^|->|=|\b(?:do|then|else|let|in|where|catch))\s*(?:--.*)?$/;

function landing({ file, stops, missed }: Placement, line: number, column?: number): Landing {
  const at = (stop: Position): Position[] =>
    stops.filter(({ span }) => span.line === stop.span.line && span.column === stop.span.column);
  const onLine = stops.filter(({ span }) => span.line === line);
  const exact = onLine.findLast(({ span }) => span.column <= (column ?? -1)) ?? onLine[0];
  if (exact) return { stops: at(exact) };

  const around = stops.findLast(({ span }) => holdsLine(span, line));
  const isMissed = missed.some(
    (span) => holdsLine(span, line) && (!around || sizeOf(span) <= sizeOf(around.span)),
  );
  if (isMissed) {
    const fallback = around ?? stops[0];
    const doubt = `No compiled code was found for this line; it stops at line ${fallback.span.line + 1} instead.`;
    return { stops: at(fallback), doubt };
  }

  const next = stops.find(({ span }) => span.line > line);
  const leadsOn = LEADS_ON.test(file.text.split('\n')[line] ?? '');
  const isAhead = next && (!around || (leadsOn && next.span.line <= around.span.endLine));
  return { stops: at(isAhead ? next : (around ?? stops.at(-1)!)) };
}

/**
 * The same packages, with a position at each statement. Run the interpreter on these to see where
 * it is. Nothing is placed until it is used, and the standard library never is.
 */
export class SourceMap implements PackageResolver {
  private readonly placed = new WeakMap<Package, Package>();
  private readonly modules = new Map<string, ModuleMap>();

  constructor(
    private readonly packages: PackageResolver,
    private readonly sourceOf: SourceOf,
  ) {}

  get(packageId: string): Package | undefined {
    const plain = this.packages.get(packageId);
    if (!plain || isStandardLibrary(plain.name) || isScriptLibrary(plain.name)) return plain;
    let placed = this.placed.get(plain);
    if (!placed) {
      placed = overriding(plain, {
        modules: () =>
          new Map(
            [...plain.modules].map(([name, module]) => {
              const source = this.sourceOf(packageId, name);
              // An assembled package brings its own copy of these parts of the standard library.
              if (!source && name.startsWith('DA.Exception.')) return [name, module];
              const map = new ModuleMap(plain, module, source);
              this.modules.set(`${packageId}:${name}`, map);
              return [name, map.module];
            }),
          ),
      });
      this.placed.set(plain, placed);
    }
    return placed;
  }

  /** The source files of the packages in use, and the renderings made so far. */
  files(): SourceFile[] {
    return [...this.modules.values()].flatMap(({ file, placements }) =>
      file ? [file] : placements.map((placement) => placement.file),
    );
  }

  /** Places a whole module, if it has a source. */
  placeModule(
    packageId: string,
    moduleName: string,
  ): Pick<ModuleMap, 'file' | 'placements'> | undefined {
    void this.get(packageId)?.modules;
    const map = this.modules.get(`${packageId}:${moduleName}`);
    if (!map?.file) return undefined;
    map.placeAll();
    return map;
  }

  /** The declaration at a line of a file, counted from 0. */
  placementAt(file: SourceFile, line: number): Placement | undefined {
    for (const map of this.modules.values()) {
      if (map.file === file) map.placeLine(line);
      const found = map.placements.filter(
        (each) => each.file === file && holdsLine(each.span, line),
      );
      // A controller clause lies inside its choice.
      if (found.length > 0)
        return found.reduce((a, b) => (sizeOf(b.span) < sizeOf(a.span) ? b : a));
    }
    return undefined;
  }

  breakpointAt(file: SourceFile, line: number, column?: number): Landing {
    const placement = this.placementAt(file, line);
    return placement
      ? landing(placement, line, column)
      : { stops: [], doubt: 'No code runs on this line.' };
  }
}
