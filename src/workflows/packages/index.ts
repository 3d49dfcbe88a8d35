export { ConflictError, type Conflict } from './conflicts';
export { loadPackages } from './load';
export {
  composeCommand,
  describeForm,
  listTemplates,
  type CommandInput,
  type FormDescription,
} from './templates';
export { uploadDar, type Upload, type UploadOptions } from './upload';
export { vettedPackages } from './vetted';
export { readDarBytes, uploadDarFiles } from './files';
export * from './inspect';
export * from './list';
export * from './vet';
