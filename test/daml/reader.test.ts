import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { e, encodePackage, PackageBuilder, t } from '../../src/daml/builder';
import { pingDar } from '../../src/daml/builder/ping';
import { message } from '../../src/daml/builder/proto-writer';
import { MANIFEST_PATH, readManifest, writeManifest } from '../../src/daml/dar/manifest';
import { readDar } from '../../src/daml/dar/read-dar';
import { writeDar } from '../../src/daml/dar/write-dar';
import { archiveOfPayload, decodePackage } from '../../src/daml/lf/archive';
import type { Expr, Package } from '../../src/daml/lf/ast';
import { compareVersions, definitionsOf, unmangle } from '../../src/daml/lf/lookup';
import { formatType, typeOfRef } from '../../src/daml/lf/types';
import { comparePackages } from '../../src/daml/upgrades/compare';
import { describeType, summarizeTemplates } from '../../src/daml/values/describe';
import { TUPLES_PACKAGE_ID } from '../../src/daml/lf/types';
import { WorkbenchError } from '../../src/core/base/errors';
import { inspectDar } from '../../src/workflows/packages';
import { darFile, hasShared, sharedFile, withDars } from '../support/outside';
import { everyConstruct } from './every-construct';

/** Decodes all that is lazy, and gives every node. */
function nodesOf(pkg: Package) {
  const seen = new Set<Record<string, unknown>>([{ modules: pkg.modules }]);
  for (const node of seen) {
    const children =
      node instanceof Map ? [...node.values()] : [...Object.values(node), node.expr, node.type];
    for (const child of children) if (child && typeof child === 'object') seen.add(child);
  }
  return [...seen];
}

function refusalOf(work: () => unknown) {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof WorkbenchError) return error;
    throw error;
  }
}

const mutations = (bytes: Uint8Array) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)), {
      minLength: 1,
      maxLength: 3,
    })
    .map((edits) => {
      const copy = Uint8Array.from(bytes);
      for (const [at, byte] of edits) copy[at] = byte;
      return copy;
    });

const ping = pingDar();
const withFiles = (files: Record<string, Uint8Array>) =>
  zipSync({ ...unzipSync(ping.bytes), ...files });
const [dalfPath] = Object.keys(unzipSync(ping.bytes)).filter((path) => path.endsWith('.dalf'));

describe('a DAR', () => {
  test('gives its sources by module, as clean text', () => {
    const saved = Buffer.from('\uFEFFmodule A.B where\r\n', 'utf16le');
    const dar = readDar(withFiles({ 'daml/A/B.daml': saved, '../outside.daml': saved }));
    expect(dar.sourceOf('A.B')).toEqual({ path: 'daml/A/B.daml', text: 'module A.B where\n' });
    expect([...dar.sources.keys()]).toEqual(['Canton/Internal/Ping.daml', 'daml/A/B.daml']);
  });

  test('has a manifest that survives folding and any line ending', () => {
    const value = fc.string({ unit: 'grapheme', maxLength: 200 }).map((text) => text.trim());
    fc.assert(
      fc.property(value, fc.constantFrom('\n', '\r\n'), (name, ending) => {
        const written = Buffer.from(writeManifest({ Name: name })).toString('latin1');
        expect(Math.max(...written.split('\n').map(({ length }) => length))).toBeLessThan(72);
        const { attributes } = readManifest(
          Buffer.from(written.replaceAll('\n', ending), 'latin1'),
        );
        expect(attributes.get('name')).toBe(name);
      }),
      { seed: 1 },
    );
  });

  const inVersion = (fields: Parameters<typeof message>[0]) =>
    writeDar(archiveOfPayload(message(fields)));
  const named = message({ 2: ['shop', '1.2.0'], 4: message({ 1: 0, 2: 1 }) });

  test.for([
    ['x.dar is empty', () => new Uint8Array()],
    ['not a zip archive', () => strToU8('<html>')],
    ['Git LFS pointer', () => strToU8('version https://git-lfs.github.com/spec/v1')],
    ['its end is missing', () => ping.bytes.subarray(0, 900)],
    ['has no META-INF/MANIFEST.MF', () => zipSync({ a: strToU8('a') })],
    ['it lacks gone.dalf', () => withFiles({ [MANIFEST_PATH]: strToU8('Main-Dalf: gone.dalf\n') })],
    [
      'does not match its id',
      () => withFiles({ [dalfPath]: message({ 3: 'changed', 4: ping.main.id }) }),
    ],
    ['shop 1.2.0 is in Daml-LF 1.15', () => inVersion({ 2: named, 3: '15' })],
    ['shop 1.2.0 is in Daml-LF 2.4;', () => inVersion({ 3: '4', 4: named })],
    [
      '10,000 files',
      () =>
        zipSync(
          Object.fromEntries(Array.from({ length: 10_001 }, (_, n) => [n, new Uint8Array()])),
          { level: 0 },
        ),
    ],
  ] as const)('is refused with "%s"', ([cause, make]) => {
    expect(refusalOf(() => readDar(make(), 'x.dar'))).toMatchObject({
      kind: 'input',
      message: expect.stringContaining(cause),
    });
  });

  test.for([
    [2 ** 31, '128 MiB unpacked'],
    [100, 'larger than it declares'],
  ] as const)('that is a bomb and declares %i bytes is not unpacked', ([declared, cause]) => {
    const bomb = Buffer.from(withFiles({ [dalfPath]: new Uint8Array(2 ** 22) }));
    const sizeInDirectory = bomb.lastIndexOf(dalfPath) - 22;
    bomb.writeUInt32LE(declared, sizeInDirectory);
    expect(() => readDar(bomb)).toThrow(cause);
  });

  test('with changed bytes is refused clearly, or still holds the same package', () => {
    fc.assert(
      fc.property(mutations(ping.bytes), (bytes) => {
        const refusal = refusalOf(() =>
          expect(inspectDar(readDar(bytes)).mainPackageId).toBe(ping.main.id),
        );
        expect(refusal?.kind ?? 'input').toBe('input');
      }),
      { seed: 2, numRuns: 1000 },
    );
  });
});

describe('a package', () => {
  test.for(['2.1', '2.3'] as const)(
    'in Daml-LF %s is encoded again to the same bytes',
    (lfVersion) => {
      const { main } = everyConstruct({ name: 'every', lfVersion });
      const stablePackageIds = [TUPLES_PACKAGE_ID];
      expect(
        encodePackage({ ...main, modules: [...main.modules.values()], stablePackageIds }).id,
      ).toBe(main.id);
    },
  );

  test.for(['2.1', '2.3'] as const)(
    'in Daml-LF %s with changed bytes is read or refused clearly',
    (lfVersion) => {
      const { main, archives } = everyConstruct({ name: 'every', lfVersion });
      let refused = 0;
      fc.assert(
        fc.property(mutations(archives.get(main.id)!.payload), (payload) => {
          const refusal = refusalOf(() => {
            const pkg = decodePackage(archiveOfPayload(payload));
            const packages = new Map([main, pkg].map((each) => [each.id, each]));
            summarizeTemplates(packages, pkg);
            comparePackages(packages, main, pkg);
            for (const { ref } of definitionsOf(pkg, 'dataTypes'))
              describeType(packages, typeOfRef(ref));
            return [pkg.dependencies, nodesOf(pkg)];
          });
          if (refusal) refused++;
        }),
        { seed: 3, numRuns: 400 },
      );
      expect(refused).toBeGreaterThan(100);
      expect(refused).toBeLessThan(400);
    },
  );

  /** One module with one value, over the given tables. */
  function valueOf(
    expr: Uint8Array,
    exprs: Uint8Array[] = [],
    types = [message({ 3: message() })],
  ) {
    const type = message({ 8: types.length - 1 });
    const module = message({ 5: message({ 2: message({ 2: type }), 3: expr }) });
    const pkg = message({
      1: module,
      2: ['a', '1'],
      3: message({ 1: 0 }),
      4: message({ 2: 1 }),
      5: types,
      7: exprs,
    });
    return decodePackage(archiveOfPayload(message({ 3: '2', 4: pkg })))
      .modules.get('a')!
      .values.get('a')!;
  }
  const UNIT = message({ 5: 0 });
  const some = (inner: Uint8Array) => message({ 26: message({ 1: message({ 8: 0 }), 2: inner }) });
  const nested = (depth: number, inner = UNIT): Uint8Array =>
    depth === 0 ? inner : nested(depth - 1, some(inner));
  const depthOf = (expr: Expr) => {
    let depth = 0;
    for (; expr.kind === 'some'; expr = expr.expr) depth++;
    return depth;
  };

  test('may nest as deep as Canton allows, and no deeper', () => {
    expect(depthOf(valueOf(nested(490)).expr)).toBe(490);
    expect(() => valueOf(nested(510)).expr).toThrow('deeper than the limit of 1000');
  });

  test.for([
    [10_000, 1],
    [20, 450],
  ])('may chain %i interned expressions, each %i deep', ([count, each]) => {
    const table = Array.from({ length: count }, (_, at) =>
      nested(each, at === 0 ? UNIT : message({ 44: at - 1 })),
    );
    expect(depthOf(valueOf(message({ 44: count - 1 }), table).expr)).toBe(count * each);
  });

  test('may not hold an expression that holds itself', () => {
    expect(() => valueOf(message({ 44: 0 }), [some(message({ 44: 0 }))]).expr).toThrow(
      'missing expression',
    );
  });

  test('may have a type that doubles at each level, but not one without end', () => {
    const doubling = (length: number) =>
      Array.from({ length }, (_, at) =>
        message({
          3: message(
            at === 0 ? {} : { 1: 11, 2: [message({ 8: at - 1 }), message({ 8: at - 1 })] },
          ),
        }),
      );
    expect(formatType(valueOf(UNIT, [], doubling(200)).type).length).toBeLessThan(1000);
    expect(() => valueOf(UNIT, [], doubling(5000)).type).toThrow('deeper than the limit of 2000');
  });

  test('names what is outside the language', () => {
    expect(valueOf(message({ 4: 5001 })).expr).toEqual({
      kind: 'unsupported',
      name: 'EXTERNAL_CALL',
    });
    expect(valueOf(message({ 57: message() })).expr).toEqual({
      kind: 'unsupported',
      name: 'expression 57',
    });
  });

  test('does not take a text for a dependency', () => {
    const pkg = new PackageBuilder({ name: 'hashes' });
    pkg.module('Main').value('hash', t.text, () => e.text(ping.main.id));
    expect(pkg.build().main.dependencies).toEqual([]);
    const { main, packages } = everyConstruct({ name: 'every' });
    expect(main.dependencies.map((id) => packages.get(id)?.name)).toEqual(['every-api']);
  });

  test('is decoded once', () => {
    expect(readDar(ping.bytes).main).toBe(ping.main);
  });

  test('has names to unmangle and versions to order', () => {
    expect(unmangle('$$sel$u003aowner$$u003a')).toBe('$sel:owner$u003a');
    expect(['1.10', '1.9.0', '1.9'].sort(compareVersions)).toEqual(['1.9', '1.9.0', '1.10']);
  });

  test('is not built from terms of the wrong type', () => {
    expect(() => e.call('ADD_INT64', e.int(1), e.text('2'))).toThrow('Expected Int, but got Text.');
    expect(() => e.call('EQUAL', e.numeric('1', 2), e.numeric('1'))).toThrow(
      'Expected Numeric 2, but got Decimal.',
    );
  });
});

withDars('the public DARs', () => {
  const index = hasShared
    ? JSON.parse(readFileSync(sharedFile('vectors/public-dars.json'), 'utf8'))
    : [];

  test.for(readdirSync(darFile('')).filter((name) => name.endsWith('.dar')))('%s', (file) => {
    const known = index.find((each: { file: string }) => each.file === file);
    const read = () => readDar(readFileSync(darFile(file)), file);
    if (/lf1|sdk2|DefinitionsService/.test(file)) {
      expect(read).toThrow(/is in Daml-LF (1\.15|2\.dev)/);
      return;
    }
    if (file.includes('prerelease')) {
      const wayOut = expect.stringContaining('pre-release SDK');
      expect(read).toThrow(expect.objectContaining({ wayOut }));
      return;
    }
    const dar = read();
    const { mainPackageId, lfVersion, templates, packageCount, sources } = inspectDar(dar);
    if (known) {
      expect({
        mainPackageId,
        lfVersion,
        templates,
        dalfCount: packageCount,
        damlSourceFiles: sources.length,
      }).toEqual({
        mainPackageId: known.mainPackageId,
        lfVersion: known.lfVersion,
        // The index has its templates from the sources, which one DAR lacks.
        templates:
          sources.length > 0
            ? known.templates.toSorted()
            : expect.arrayContaining(['Splice.Amulet:Amulet']),
        dalfCount: known.dalfCount,
        damlSourceFiles: known.damlSourceFiles,
      });
    }
    const nodes = nodesOf(dar.main);
    expect(nodes.filter(({ kind }) => kind === 'unsupported')).toEqual([]);
    const named = new Set(nodes.flatMap(({ packageId }) => (packageId as string) ?? []));
    expect(
      [...named].filter((id) => id !== dar.main.id && !dar.main.dependencies.includes(id)),
    ).toEqual([]);
    expect(dar.main.dependencies.filter((id) => !dar.packages.has(id))).toEqual([]);
  });
});
