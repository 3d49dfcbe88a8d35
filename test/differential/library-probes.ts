// A choice for each function on plain values in a compiled DAR, its standard library included.
import { e } from '../../src/daml/builder';
import type { Dar } from '../../src/daml/dar/read-dar';
import type { Type } from '../../src/daml/lf/ast';
import { definitionsOf } from '../../src/daml/lf/lookup';
import { argsOf } from '../../src/daml/lf/types';
import { buildProbes, type Probe } from '../daml/engine/scenarios/probes';
import { withContentNames } from '../support/daml/scenario';

const PLAIN = /^(UNIT|BOOL|INT64|DATE|TIMESTAMP|NUMERIC|TEXT|OPTIONAL|LIST|GENMAP|TEXTMAP)$/;

const isPlain = (type: Type): boolean =>
  type.kind === 'nat' ||
  (type.kind === 'builtin' && PLAIN.test(type.name) && type.args.every(isPlain));

function signatureOf(type: Type): Type[] {
  const [param, result] = argsOf(type, 'ARROW') ?? [];
  return result ? [param, ...signatureOf(result)] : [type];
}

export function probeLibrary(dar: Dar) {
  const values = [...dar.packages.values()].flatMap((pkg) => definitionsOf(pkg, 'values'));
  const probes = values.flatMap(({ ref, definition: { type } }, index): Probe[] => {
    const signature = signatureOf(type);
    if (signature.length < 2 || !signature.every(isPlain) || ref.entityName.startsWith('$$sc'))
      return [];
    const name = `P${index}_${ref.entityName.replace(/\W/g, '')}`;
    const body: Probe['body'] = (...args) =>
      e.apply({ expr: { kind: 'value', ref }, type }, ...args);
    return [{ name, params: signature.slice(0, -1), body, cases: [] }];
  });
  const archives = [...dar.archives.values()];
  return withContentNames((suffix) => [
    buildProbes(`library${suffix}`, () => probes, archives).dar,
  ])();
}
