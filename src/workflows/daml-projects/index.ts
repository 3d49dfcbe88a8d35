export { buildProjects, buildSteps, runDirectly, type BuildStep, type StepRunner } from './build';
export { bumpVersion } from './bump';
export { findProjects, requireProjects, type DamlProject } from './find';
export { Changes, stampsOf, watchProjects } from './watch';
export { inputsOf, staleProjects } from './stale';
