export { encodePackage } from './encode-package';
export { PackageBuilder, type PackageSpec } from './package-builder';
export * as e from './terms';
export * as t from './types';
export type { Term } from './typing';
