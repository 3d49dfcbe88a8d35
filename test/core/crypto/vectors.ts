import { readdirSync, readFileSync } from 'node:fs';
import { fromBase64 } from '../../../src/core/base/bytes';
import { sharedFile } from '../../support/outside';

export const readShared = (...path: string[]) =>
  JSON.parse(readFileSync(sharedFile(...path), 'utf8'));

export const vectorsIn = (folder: string, prefix = '') =>
  readdirSync(sharedFile('vectors', folder))
    .filter((name) => name.startsWith(prefix) && name.endsWith('.json'))
    .map((name) => ({ name, ...readShared('vectors', folder, name) }));

export const preparedVectors = () =>
  [...vectorsIn('prepared'), ...vectorsIn('v4', 'v4-')].map((vector) => ({
    name: vector.name as string,
    base64: vector.preparedTransaction as string,
    bytes: fromBase64(vector.preparedTransaction),
    scheme: (vector.hashingSchemeVersion ?? 4) as number,
    hash: (vector.hash ?? vector.expected.hash) as string,
  }));

/** The successful calls of one method in a recording of real Canton. */
export const recordedCalls = (file: string, method: string) =>
  (readShared('canton', 'calls', `${file}.json`) as ReturnType<typeof JSON.parse>[]).filter(
    (call) => call.method.endsWith(`/${method}`) && !call.error,
  );
