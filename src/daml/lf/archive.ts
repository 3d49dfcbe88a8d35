import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { createHash } from 'node:crypto';
import { WorkbenchError } from '../../core/base/errors';
import { shortId } from '../../core/canton/ids';
import type { LfVersion, Package } from './ast';
import { ExpressionDecoder } from './decode-expressions';
import { byName, decodeModule } from './decode-module';
import { TypeDecoder } from './decode-types';
import { once } from './interned';
import { damaged, Message } from './wire';

export const LF_VERSIONS: readonly LfVersion[] = ['2.1', '2.2', '2.3'];

/** One package, not yet decoded. */
export interface Archive {
  readonly id: string;
  /** What the id is the hash of, and what the Ledger API's `GetPackage` gives. */
  readonly payload: Uint8Array;
  /** The whole `.dalf` file. */
  readonly bytes: Uint8Array;
}

/** What can be told of a package in any version of Daml-LF. */
export interface PackageHeader {
  id: string;
  name: string;
  version: string;
  lfVersion: string;
}

const idOf = (payload: Uint8Array): string => createHash('sha256').update(payload).digest('hex');

/** Reads a `.dalf` file, and checks its hash. */
export function readArchive(bytes: Uint8Array): Archive {
  const m = Message.of(bytes);
  const payload = m.bytes(3);
  const id = idOf(payload);
  if (m.bytes(4).toString() !== id) throw damaged('its content does not match its id');
  return { id, payload, bytes };
}

export function archiveOfPayload(payload: Uint8Array): Archive {
  const id = idOf(payload);
  const bytes = once(() =>
    new BinaryWriter()
      .tag(3, WireType.LengthDelimited)
      .bytes(payload)
      .tag(4, WireType.LengthDelimited)
      .string(id)
      .finish(),
  );
  return {
    id,
    payload,
    get bytes() {
      return bytes();
    },
  };
}

function open({ id, payload }: Archive): { header: PackageHeader; body: Buffer; pkg: Message } {
  const m = Message.of(payload);
  if (!m.has(2) && !m.has(4)) throw damaged('it is in no known version of Daml-LF');
  const body = m.bytes(m.has(4) ? 4 : 2);
  const pkg = Message.of(body);
  const patch = m.uint(5) ? `.${m.uint(5)}` : '';
  const lfVersion = `${m.has(4) ? 2 : 1}.${m.bytes(3).toString()}${patch}`;
  if (!pkg.has(4)) {
    if (isSupported(lfVersion)) throw damaged('it has no name');
    return { header: { id, name: shortId(id), version: '', lfVersion }, body, pkg };
  }
  const names = new TypeDecoder(id, pkg);
  const [name, version] = [1, 2].map((field) => names.text(pkg.message(4), field));
  if (!/^[\w-]{1,255}$/.test(name) || !/^\d{1,18}(\.\d{1,18}){0,99}$/.test(version)) {
    throw damaged('its name or version is malformed');
  }
  return { header: { id, name, version, lfVersion }, body, pkg };
}

export const headerOf = (archive: Archive): PackageHeader => open(archive).header;

/** How many modules and table entries a package has. Each takes memory once it is decoded. */
export const itemCount = (archive: Archive): number => open(archive).pkg.fieldCount;

export const isSupported = (lfVersion: string): lfVersion is LfVersion =>
  LF_VERSIONS.includes(lfVersion as LfVersion);

export function unsupportedVersion({ name, version, lfVersion }: PackageHeader): WorkbenchError {
  const subject = `${`${name} ${version}`.trim()} is in Daml-LF ${lfVersion}`;
  if (lfVersion.startsWith('1.')) {
    return new WorkbenchError(`${subject}, from Daml 2 or earlier, which Canton 3 does not run.`, {
      wayOut: 'Build it again with a Daml 3 SDK.',
      kind: 'input',
      code: 'DAML_LF_1',
    });
  }
  return new WorkbenchError(`${subject}; Canton Workbench reads ${LF_VERSIONS.join(', ')}.`, {
    wayOut: `Build it with --target=${LF_VERSIONS.at(-1)} or lower, or update Canton Workbench.`,
    kind: 'input',
    code: 'NEWER_DAML_LF',
  });
}

/**
 * Before 2.2 a package lists no imports. Its ids are among its strings, where a text may look like
 * one too, so each is kept only if the bytes of a reference to it occur. That spares a full decode.
 */
function packagesNamedByString(pkg: Message, body: Buffer): string[] {
  const referenced = new Set<number>();
  for (let size = 2; size <= 5; size++) {
    // Field 1 of that size, which holds only field 3: the index of a string.
    const opening = Buffer.of(0x0a, size, 0x18);
    for (let at = body.indexOf(opening); at >= 0; at = body.indexOf(opening, at + 1)) {
      const digits = body.subarray(at + opening.length, at + 2 + size);
      referenced.add(digits.reduceRight((index, byte) => index * 128 + (byte & 0x7f), 0));
    }
  }
  return pkg
    .places(2)
    .filter((place, index) => pkg.sizeAt(place) === 64 && referenced.has(index))
    .map((place) => pkg.textAt(place))
    .filter((text) => /^[0-9a-f]+$/.test(text));
}

function decode(archive: Archive): Package {
  const { header, body, pkg } = open(archive);
  const { lfVersion } = header;
  if (!isSupported(lfVersion)) throw unsupportedVersion(header);
  const decoder = new ExpressionDecoder(archive.id, pkg);
  const metadata = pkg.message(4);
  const modules = once(() => byName(pkg.messages(1, (each) => decodeModule(decoder, each))));
  const dependencies = once(() =>
    [...new Set([...decoder.imports, ...packagesNamedByString(pkg, body)])].sort(),
  );
  return {
    ...header,
    lfVersion,
    upgradedPackageId: metadata.has(3) ? decoder.text(metadata.message(3), 1) : undefined,
    get dependencies() {
      return dependencies();
    },
    get modules() {
      return modules();
    },
  };
}

const decoded = new Map<string, WeakRef<Package>>();
const collected = new FinalizationRegistry<string>((id) => {
  if (!decoded.get(id)?.deref()) decoded.delete(id);
});

/** Decodes on demand. While a package is in use anywhere, its id gives that same object. */
export function decodePackage(archive: Archive): Package {
  const known = decoded.get(archive.id)?.deref();
  if (known) return known;
  const pkg = decode(archive);
  decoded.set(archive.id, new WeakRef(pkg));
  collected.register(pkg, archive.id);
  return pkg;
}
