import { zipSync } from 'fflate';
import { utf8 } from '../../core/base/bytes';
import { headerOf, type Archive } from '../lf/archive';
import { MANIFEST_PATH, writeManifest } from './manifest';

/** What the manifest of a DAR written here gives as its `Created-By`. */
export const ASSEMBLER = 'canton-workbench';

function fileNameOf(archive: Archive): string {
  const { name, version, id } = headerOf(archive);
  return `${name}-${version}-${id}`;
}

/** Laid out as the compiler does it. The same content always gives the same bytes. */
export function writeDar(
  main: Archive,
  dependencies: readonly Archive[] = [],
  sources: ReadonlyMap<string, string> = new Map(),
): Uint8Array {
  const root = fileNameOf(main);
  const dalfs = new Map(
    [main, ...dependencies].map((each) => [`${root}/${fileNameOf(each)}.dalf`, each.bytes]),
  );
  const { name, version } = headerOf(main);
  const manifest = writeManifest({
    'Manifest-Version': '1.0',
    'Created-By': ASSEMBLER,
    Name: `${name}-${version}`,
    'Main-Dalf': `${root}/${root}.dalf`,
    Dalfs: [...dalfs.keys()].join(', '),
    Format: 'daml-lf',
    Encryption: 'non-encrypted',
  });
  const files = [...sources].map(([path, text]) => [`${root}/${path}`, utf8(text)] as const);
  return zipSync(Object.fromEntries([[MANIFEST_PATH, manifest], ...files, ...dalfs]), {
    mtime: new Date(1980, 1, 1),
  });
}
