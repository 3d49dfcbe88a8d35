import { dar } from '../shared/groups';
import { CONSENT } from '../shared/options';
import { command } from '../shared/program';
import { PLACE, UPLOAD } from './options';

const PACKAGE = 'name, name@version, or an id or its start';

export const inspect = command(
  dar,
  'inspect',
  "show a DAR's package, templates and choices",
).argument('<file>', 'a DAR; - is standard input');

export const upload = command(
  dar,
  'upload',
  'check, upload and vet DARs, dependencies first',
  UPLOAD,
)
  .argument('<files...>', 'DARs, in any order')
  .option('--dry-run', 'check, and send nothing');

export const sample = command(
  dar,
  'sample',
  'upload the asset-transfer sample, which is assembled and needs no SDK',
  PLACE,
).option('--out <file>', 'write its DAR there instead');

export const list = command(dar, 'list', 'show where each package is uploaded and vetted')
  .option('--participant <name>', 'only this participant')
  .option('--all', 'include the standard library');

export const vet = command(
  dar,
  'vet',
  'vet an uploaded package, with its dependencies',
  PLACE,
  CONSENT,
)
  .argument('<package>', PACKAGE)
  .option('--force', 'unvet the versions that are in its way');

export const unvet = command(dar, 'unvet', 'unvet a package; it stays uploaded', PLACE, CONSENT)
  .argument('<package>', PACKAGE)
  .option('--force', 'also unvet what depends on it');

export const diff = command(
  dar,
  'diff',
  'show what differs between two versions; exits 1 unless Canton would vet both',
)
  .argument('<version>', `a DAR, or an uploaded package: ${PACKAGE}`)
  .argument('[other]', 'the same; the nearest vetted version unless given')
  .option('--participant <name>', 'the participant to read from');
