export { ConflictError, labelOf, nextVersion, type Conflict, type PackageName } from './conflicts';
export { readDarBytes, uploadDarFiles } from './files';
export {
  compareVersionsOf,
  inspectDar,
  inspectPackage,
  neighbourOf,
  versionInFile,
  versionOn,
  type DarContents,
  type Difference,
  type PackageContents,
  type Version,
} from './inspect';
export { findPackage, listPackages, type ListedPackage, type PackageListing } from './list';
export { loadPackages } from './load';
export { SAMPLE_NOTE, SAMPLE_TEMPLATE, sampleDar } from './sample';
export {
  composeCommand,
  composeKey,
  describeForm,
  listTemplates,
  type CommandInput,
} from './templates';
export { uploadDar, type Upload } from './upload';
export { unvetPackage, vetPackage, type VettingChange } from './vet';
export { newestOfEach, vettedPackages, vettingOf } from './vetted';
export { writeWithValues } from './write-with-values';
