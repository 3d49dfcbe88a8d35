export { applyProject, type AppliedProject } from './apply';
export type { Declarations, DeclaredDar, DeclaredParty, DeclaredUser } from './declared';
