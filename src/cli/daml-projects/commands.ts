import { UPLOAD } from '../packages/options';
import { dar } from '../shared/groups';
import { command } from '../shared/program';

const FOLDER = 'where to look for daml.yaml files';

export const list = command(dar, 'projects', 'list Daml projects, dependencies first').argument(
  '[folder]',
  FOLDER,
  '.',
);

export const build = command(dar, 'build', 'build Daml projects with dpm', UPLOAD)
  .argument('[folder]', FOLDER, '.')
  .option('--upload', 'then upload them');

export const watch = command(
  dar,
  'watch',
  'build and upload on every change; --json prints one line for each',
  UPLOAD,
)
  .argument('[folder]', FOLDER, '.')
  .option('--no-build', 'only upload DARs that something else builds');

export const bump = command(
  dar,
  'bump',
  "raise a project's version, also in the projects that depend on it",
)
  .argument('[project]', 'its name; optional where there is one')
  .option('--to <version>', 'the new version; the next one unless given')
  .option('--folder <folder>', FOLDER, '.');
