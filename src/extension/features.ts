import type { Workbench } from './workbench';

// prettier-ignore
export const features: ((workbench: Workbench) => void)[] = [
];
