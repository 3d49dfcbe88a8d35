export * from './build';
export * from './bump';
export { findProjects, requireProjects, type DamlProject } from './find';
export * from './watch';
