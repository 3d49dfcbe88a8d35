import type { Workbench } from './workbench';
import { registerPruning } from './pruning/register';

// prettier-ignore
export const features: ((workbench: Workbench) => void)[] = [
  registerPruning,
];
