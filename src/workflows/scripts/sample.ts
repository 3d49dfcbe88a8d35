import { readFileSync } from 'node:fs';
import { decodeText } from '../../core/base/decode-text';
import { installedFile } from '../../core/base/installation';
import { assembleSampleTests } from '../../daml/builder/sample-tests';
import type { Dar } from '../../daml/dar/read-dar';

const sourceOf = (name: string): string =>
  decodeText(readFileSync(installedFile('sample/daml', name)));

export const sampleTestsDar = (): Dar =>
  assembleSampleTests(sourceOf('Asset.daml'), sourceOf('AssetTest.daml'));
