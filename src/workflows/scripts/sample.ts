import { readFileSync } from 'node:fs';
import { decodeText } from '../../core/base/decode-text';
import { installedFile } from '../../core/base/installation';
import { assembleSample } from '../../daml/builder/sample';
import type { Dar } from '../../daml/dar/read-dar';

const sourceOf = (name: string): string =>
  decodeText(readFileSync(installedFile('sample/daml', name)));

export const sampleTestsDar = (): Dar => assembleSample(sourceOf('Asset.daml'));
