// The places in a daml.yaml that name a version. `upgrades` names an earlier one, and is never changed.
import { basename, resolve } from 'node:path';
import { isAlias, isMap, isScalar, isSeq, type Document, type Scalar } from 'yaml';
import { inputError } from '../../core/base/errors';
import { parseSettings, textOf, type DamlProject } from './find';

const resolved = (document: Document, node: unknown): unknown =>
  isAlias(node) ? node.resolve(document) : node;

/** Follows aliases and merge keys, as reading does. */
function member(document: Document, from: unknown, name: string): unknown {
  const map = resolved(document, from);
  if (isSeq(map)) return map.items.map((item) => member(document, item, name)).find(Boolean);
  if (!isMap(map)) return undefined;
  const valueOf = (wanted: string): unknown =>
    map.items.findLast(({ key }) => isScalar(key) && key.source === wanted)?.value;
  return resolved(document, valueOf(name)) ?? member(document, valueOf('<<'), name);
}

/** A list's items, or a map's keys. */
function entries(document: Document, name: string): Scalar[] {
  const field = member(document, document.contents, name);
  const nodes = isMap(field) ? field.items.map(({ key }) => key) : isSeq(field) ? field.items : [];
  return nodes
    .map((node) => member(document, node, 'value') ?? resolved(document, node))
    .filter(isScalar);
}

/** The build options that give a value to one of these flags, in the same item or the next. */
function optionValues(document: Document, flags: RegExp): Scalar[] {
  const options = entries(document, 'build-options');
  const alone = new RegExp(`${flags.source}$`);
  const joined = new RegExp(`${flags.source}[=\\s]`);
  return options.filter(
    ({ value }, at) => joined.test(textOf(value)) || alone.test(textOf(options[at - 1]?.value)),
  );
}

function replacedIn(text: string, nodes: Scalar[], change: (source: string) => string): string {
  const ranges = [...new Set(nodes)].map(({ range }) => range!).sort(([a], [b]) => b - a);
  return ranges.reduce(
    (result, [start, end]) =>
      result.slice(0, start) + change(result.slice(start, end)) + result.slice(end),
    text,
  );
}

/** The parser takes no lone CR for a line end. Each character keeps its place. */
const documentOf = (text: string): Document => parseSettings(text.replace(/\r(?!\n)/g, '\n'));

function renaming({ name, version }: DamlProject, to: string): (source: string) => string {
  const old = `${name}-${version}`.replace(/[^\w-]/g, '\\$&');
  // Only in a path's last part: a folder of that name stays where it is.
  const pattern = new RegExp(String.raw`(?<![\w-])${old}(?=\.dar|[\s"']|$)`, 'g');
  return (source) => source.replace(pattern, () => `${name}-${to}`);
}

/** The project's own file: its version, and the name that its build writes to. */
export function withOwnVersion(
  text: string,
  file: string,
  project: DamlProject,
  to: string,
): string {
  const document = documentOf(text);
  const version = member(document, document.contents, 'version');
  if (!isScalar(version) || version.value !== project.version) {
    throw inputError(`The version in ${file} comes from a variable.`, `Set that to ${to}.`);
  }
  const raised = replacedIn(text, [version], (source) => source.replace(project.version, to));
  return replacedIn(
    raised,
    optionValues(documentOf(raised), /^(-o|--output)/),
    renaming(project, to),
  );
}

/** The file of a project that depends on it: that dependency, and what refers to its package. */
export function withDependencyVersion(
  text: string,
  dependent: DamlProject,
  project: DamlProject,
  to: string,
): string {
  const document = documentOf(text);
  const dars = ['dependencies', 'data-dependencies']
    .flatMap((field) => entries(document, field))
    .filter(({ value }) => resolve(dependent.folder, textOf(value)) === project.dar);
  // It may depend on a released copy of the old version as well.
  const keepsOld = dependent.needs.some(
    (dar) => dar !== project.dar && basename(dar) === basename(project.dar),
  );
  const references = keepsOld
    ? []
    : [...entries(document, 'module-prefixes'), ...optionValues(document, /^--package/)];
  return replacedIn(text, [...dars, ...references], renaming(project, to));
}
