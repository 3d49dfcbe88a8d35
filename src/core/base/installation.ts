import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This code runs from a bundle in dist/, and from its source in tests and scripts. */
const packageAbove = (folder: string): string =>
  existsSync(join(folder, 'package.json')) || folder === dirname(folder)
    ? folder
    : packageAbove(dirname(folder));

const root = packageAbove(dirname(fileURLToPath(import.meta.url)));

/** The path of a file that ships with the product, such as `dist/embedded.js`. */
export const installedFile = (...path: string[]): string => join(root, ...path);
