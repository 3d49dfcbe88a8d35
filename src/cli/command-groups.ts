import type { Command } from 'commander';

// prettier-ignore
export const commandGroups: ((program: Command) => void)[] = [
];
