export { connectionsOf, reconnectAll } from './connections';
export { exportContracts } from './files';
export * from './repair';
export type * from './request';
export { savedExports, type SavedExport, type SavedExports } from './saved';
export * from './wording';
