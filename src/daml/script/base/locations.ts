// Where a script asked a question, as the compiler wrote it down through `HasCallStack`.
import { itemsOf, type DamlRecord, type DamlValue, type List } from '../../engine';

export interface ScriptLocation {
  /** The function that is called there, such as `submit`. */
  readonly called: string;
  /** With its version, or `main`. */
  readonly packageName: string;
  readonly moduleName: string;
  /** From the project's folder, such as `daml/Test.daml`. */
  readonly file: string;
  /** Both from 1. */
  readonly line: number;
  readonly column: number;
}

/** Of a `(Text, SrcLoc)`. */
export function locationOf(pair: DamlValue): ScriptLocation {
  const [called, source] = (pair as DamlRecord).values as [string, DamlRecord];
  const [packageName, moduleName, file] = source.values as string[];
  const [line, column] = source.values.slice(3).map((index) => Number(index) + 1);
  return { called, packageName, moduleName, file, line, column };
}

/** Innermost first, without the library's own. */
export const locationsOf = (list: DamlValue): ScriptLocation[] =>
  itemsOf(list as List)
    .map(locationOf)
    .filter(({ moduleName }) => !/^Daml\.Script\b/.test(moduleName));
