import { inputError, messageOf, systemCode, WorkbenchError } from '../../core/base/errors';
import { plural } from '../../core/base/words';
import { tryDecodeText } from '../../core/base/decode-text';
import { decodePackage, itemCount, readArchive, type Archive } from '../lf/archive';
import type { Package } from '../lf/ast';
import { once } from '../lf/interned';
import { definitionsOf } from '../lf/lookup';
import { MANIFEST_PATH, readManifest } from './manifest';
import { Zip, type ZipEntry } from './zip';

const MIB = 1024 * 1024;

export const DAR_LIMITS = {
  fileBytes: 64 * MIB,
  /** Of the packages and sources together. */
  unpackedBytes: 128 * MIB,
  manifestBytes: MIB,
  entries: 10_000,
  /** Modules and table entries, of the packages together. */
  items: 2_000_000,
};

/** A DAR whose packages, in any version of Daml-LF, are not yet decoded. */
export interface DarFile {
  readonly bytes: Uint8Array;
  readonly mainPackageId: string;
  /** By package id, the main one first. */
  readonly archives: ReadonlyMap<string, Archive>;
  readonly sdkVersion?: string;
  readonly createdBy?: string;
  /** Canton cannot read its manifest. */
  readonly hasOverlongManifestLines: boolean;
  /** The main package's `.daml` files, by a path such as `Splice/Amulet.daml`. */
  readonly sources: ReadonlyMap<string, string>;
  sourceOf(moduleName: string): { path: string; text: string } | undefined;
}

export interface Dar extends DarFile {
  readonly main: Package;
  /** By package id, the main one first. It is a `PackageResolver`. */
  readonly packages: ReadonlyMap<string, Package>;
}

const DAMAGED = 'A Daml package';
const REBUILD = 'Build or download it again.';
const RECOMPILE =
  'Its hashes hold, so it was built that way, perhaps by a pre-release SDK. Build it with a released Daml 3 SDK.';

/** Turns whatever goes wrong inside the zip into an error that names the file. */
function explained<T>(what: string, read: () => T, wayOut = REBUILD): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof WorkbenchError) {
      if (!error.message.startsWith(DAMAGED)) throw error;
      throw inputError(`${what} has a package that${error.message.slice(DAMAGED.length)}`, wayOut);
    }
    const overflows = systemCode(error) === 'ERR_BUFFER_TOO_LARGE';
    const cause = overflows ? 'an entry is larger than it declares' : messageOf(error);
    throw inputError(`${what} is damaged: ${cause}.`, wayOut, error);
  }
}

function overLimit(what: string, limit: string): WorkbenchError {
  return inputError(`${what} is over the limit of ${limit}.`, 'Check that it is the right file.');
}

function entriesOf(bytes: Uint8Array, what: string): Map<string, ZipEntry> {
  if (bytes.length > DAR_LIMITS.fileBytes)
    throw overLimit(what, `${DAR_LIMITS.fileBytes / MIB} MiB`);
  const start = Buffer.from(bytes.subarray(0, 40)).toString('latin1');
  if (start.startsWith('version https://git-lfs')) {
    throw inputError(`${what} is a Git LFS pointer, not the DAR itself.`, 'Run git lfs pull.');
  }
  if (!start.startsWith('PK')) {
    throw inputError(
      `${what} is ${bytes.length === 0 ? 'empty' : 'not a DAR: it is not a zip archive'}.`,
      'Choose the .dar file that the build wrote, under .daml/dist.',
    );
  }
  let zip: Zip;
  try {
    zip = new Zip(bytes);
  } catch (error) {
    throw inputError(`${what} is damaged: its end is missing or unreadable.`, REBUILD, error);
  }
  if (zip.entryCount > DAR_LIMITS.entries)
    throw overLimit(what, plural(DAR_LIMITS.entries, 'file'));
  return new Map(zip.entries().map((entry) => [entry.name, entry]));
}

function readSources(entries: ZipEntry[], root: string): Map<string, string> {
  return new Map(
    entries.flatMap((entry) => {
      const path = entry.name.startsWith(root) ? entry.name.slice(root.length) : entry.name;
      // Whoever writes these paths to disk must stay inside the folder that they chose.
      if (path.includes(':') || path.split('/').some((part) => /^\.{0,2}$/.test(part))) return [];
      const text = tryDecodeText(entry.read());
      return text === undefined ? [] : [[path, text] as const];
    }),
  );
}

function checkItems(archives: Archive[], what: string): void {
  // An item takes two bytes or more, so most DARs need no counting.
  if (archives.reduce((sum, { bytes }) => sum + bytes.length, 0) <= 2 * DAR_LIMITS.items) return;
  let items = 0;
  for (const archive of archives) {
    items += itemCount(archive);
    if (items > DAR_LIMITS.items)
      throw overLimit(what, plural(DAR_LIMITS.items, 'table entry', 'table entries'));
  }
}

function open(bytes: Uint8Array, what: string): DarFile {
  const entries = entriesOf(bytes, what);
  const manifestEntry = entries.get(MANIFEST_PATH);
  if (!manifestEntry) {
    throw inputError(`${what} is not a DAR: it has no ${MANIFEST_PATH}.`, REBUILD);
  }
  if (manifestEntry.size > DAR_LIMITS.manifestBytes) {
    throw overLimit(`${what} has a manifest that`, `${DAR_LIMITS.manifestBytes / MIB} MiB`);
  }
  const { attributes, hasOverlongLines } = readManifest(manifestEntry.read());
  const mainPath = attributes.get('main-dalf');
  if (!mainPath) throw inputError(`${what} is not a DAR: its manifest has no Main-Dalf.`, REBUILD);

  const listed = (attributes.get('dalfs') ?? '').split(',').map((path) => path.trim());
  const dalfs = [...new Set([mainPath, ...listed.filter(Boolean)])].map((path) => {
    const entry = entries.get(path);
    if (!entry) throw new Error(`it lacks ${path.split('/').at(-1)}, which its manifest lists`);
    return entry;
  });
  const damlFiles = [...entries.values()].filter(({ name }) => name.endsWith('.daml'));
  if (
    [...dalfs, ...damlFiles].reduce((sum, { size }) => sum + size, 0) > DAR_LIMITS.unpackedBytes
  ) {
    throw overLimit(what, `${DAR_LIMITS.unpackedBytes / MIB} MiB unpacked`);
  }

  const archives = dalfs.map((entry) => readArchive(entry.read()));
  checkItems(archives, what);
  const root = mainPath.slice(0, mainPath.lastIndexOf('/') + 1);
  const sources = once(() => explained(what, () => readSources(damlFiles, root)));
  return {
    bytes,
    mainPackageId: archives[0].id,
    archives: new Map(archives.map((archive) => [archive.id, archive])),
    sdkVersion: attributes.get('sdk-version'),
    createdBy: attributes.get('created-by'),
    hasOverlongManifestLines: hasOverlongLines,
    get sources() {
      return sources();
    },
    sourceOf(moduleName) {
      const wanted = `${moduleName.replaceAll('.', '/')}.daml`;
      const path = sources().has(wanted)
        ? wanted
        : [...sources().keys()].find((each) => each.endsWith(`/${wanted}`));
      return path === undefined ? undefined : { path, text: sources().get(path) ?? '' };
    },
  };
}

/** Unpacks a DAR and checks its hashes. `what` names it in errors. */
export const openDar = (bytes: Uint8Array, what = 'This DAR'): DarFile =>
  explained(what, () => open(bytes, what));

/** Refuses, with the code `DAML_LF_1` or `NEWER_DAML_LF`, what is outside Daml-LF 2.1 to 2.3. */
export function decodeDar(file: DarFile, what = 'This DAR'): Dar {
  const decodeAll = (): Package[] => {
    const packages = [...file.archives.values()].map(decodePackage);
    // Reading the templates finds a pre-release format here, where the file can be named.
    definitionsOf(packages[0], 'templates');
    return packages;
  };
  const all = explained(what, decodeAll, RECOMPILE);
  return Object.assign(file, { main: all[0], packages: new Map(all.map((pkg) => [pkg.id, pkg])) });
}

export const readDar = (bytes: Uint8Array, what?: string): Dar =>
  decodeDar(openDar(bytes, what), what);
