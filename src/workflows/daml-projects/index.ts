export { buildProjects, buildSteps, runDirectly, type BuildStep, type StepRunner } from './build';
export { bumpVersion } from './bump';
export { findProjects, requireProjects, type DamlProject } from './find';
export { watchProjects } from './watch';
export { staleProjects } from './stale';
