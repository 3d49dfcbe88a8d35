import { readFileSync } from 'node:fs';
import { installedFile } from '../../core/base/installation';
import { assembleSample, SAMPLE_PACKAGE_NAME } from '../../daml/builder/sample';
import { once } from '../../daml/lf/interned';
import { decodeText } from '../../core/base/decode-text';

/** Has `issuer`, `owner`, `name` and `quantity`, and the choice `Transfer` of `newOwner` and `amount`. */
export const SAMPLE_TEMPLATE = `#${SAMPLE_PACKAGE_NAME}:Asset:Asset`;

export const SAMPLE_NOTE =
  'The sample was assembled by Canton Workbench, not compiled by a Daml SDK.';

export const sampleDar = once(() =>
  assembleSample(decodeText(readFileSync(installedFile('sample/daml/Asset.daml')))),
);
