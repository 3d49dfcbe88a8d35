export { connectionsOf, reconnectAll } from './connections';
export { exportContracts } from './files';
export { applyRepair, planRepair, type ChangeRequest, type RepairOptions } from './repair';
export type { RepairOperation, RepairPlan, RepairRequest, RepairResult } from './request';
export { savedExports, type SavedExport, type SavedExports } from './saved';
export { procedureOf } from './wording';
