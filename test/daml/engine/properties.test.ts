import { fromJson, toJson } from '@bufbuild/protobuf';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CommandSchema } from '#proto/ledger';
import { ValueSchema } from '#proto/value';
import { compareText } from '../../../src/daml/engine/runtime/compare';
import {
  divide,
  formatScaled,
  multiply,
  parseNumeric,
} from '../../../src/daml/engine/runtime/numeric';
import { DamlMap } from '../../../src/daml/engine/runtime/ordered-map';
import * as engine from '../../../src/daml/engine';
import { definitionsOf } from '../../../src/daml/lf/lookup';
import { typeOfRef } from '../../../src/daml/lf/types';
import { Explorer } from '../../differential/explorer';
import { Random, Uninhabited, ValueMaker } from '../../differential/random-values';
import { data } from './scenarios/data';
import { keys } from './scenarios/keys';

fc.configureGlobal({ seed: 4, numRuns: 200 });

test('a map does what a sorted list of pairs does, and keeps its old versions', () => {
  const change = fc.tuple(fc.bigInt(0n, 40n), fc.option(fc.string()));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 120, size: 'max' }), (changes) => {
      const model = new Map<bigint, string>();
      let map = new DamlMap(false);
      const versions = changes.map(([key, value]) => {
        map = value === null ? map.without(key) : map.with(key, value);
        if (value === null) model.delete(key);
        else model.set(key, value);
        return { map, entries: [...model].sort(([a], [b]) => Number(a - b)).join() };
      });
      return (
        versions.every((version) => version.map.entries().join() === version.entries) &&
        map.size === model.size &&
        changes.every(([key]) => map.get(key) === model.get(key))
      );
    }),
  );
});

test('text sorts as its UTF-8 does', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'é', '\ud7ff', '\ue000', '\uffff', '😀', '😁', '𝔸'),
  });
  fc.assert(
    fc.property(
      text,
      text,
      (a, b) => Math.sign(compareText(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    ),
  );
});

const scale = fc.integer({ min: 0, max: 37 });
const numeric = fc
  .tuple(
    fc
      .integer({ min: 1, max: 38 })
      .chain((digits) => fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n)),
    scale,
  )
  .map(([unscaled, at]) => new engine.Numeric(unscaled, at));

test('a numeric reads back from its text', () => {
  fc.assert(
    fc.property(
      numeric,
      (value) => void expect(parseNumeric(formatScaled(value), value.scale)).toEqual(value),
    ),
  );
});

test('a product or quotient is the nearest numeric to the exact one, or overflows', () => {
  const abs = (value: bigint) => (value < 0n ? -value : value);
  const ten = (power: number) => 10n ** BigInt(power);
  const isNearest = (result: engine.Numeric | undefined, top: bigint, bottom: bigint) =>
    result
      ? 2n * abs(result.unscaled * bottom - top) <= abs(bottom)
      : abs(top / bottom) >= ten(38) - 1n;
  fc.assert(
    fc.property(scale, numeric, numeric, (to, a, b) => {
      expect(
        isNearest(multiply(to, a, b), a.unscaled * b.unscaled * ten(to), ten(a.scale + b.scale)),
      ).toBe(true);
      fc.pre(b.unscaled !== 0n);
      expect(
        isNearest(divide(to, a, b), a.unscaled * ten(to + b.scale), b.unscaled * ten(a.scale)),
      ).toBe(true);
    }),
  );
});

test('a value is the same after losing and regaining its labels', () => {
  const [{ main, packages }] = data.dars();
  const maker = new ValueMaker(new Random(1), { packages, now: 0n, contractsOf: () => [] });
  let checked = 0;
  for (const { ref, definition } of definitionsOf(main, 'dataTypes')) {
    if (definition.params.length > 0) continue;
    const type = typeOfRef(ref);
    try {
      maker.begin();
      const verbose = engine.withLabels(packages, type, fromJson(ValueSchema, maker.make(type)));
      expect(JSON.stringify(toJson(ValueSchema, engine.withoutLabels(verbose)))).not.toMatch(
        /"label"|Id":\{/,
      );
      expect(engine.withLabels(packages, type, engine.withoutLabels(verbose))).toEqual(verbose);
      checked++;
    } catch (error) {
      if (!(error instanceof Uninhabited)) throw error;
    }
  }
  expect(checked).toBeGreaterThan(50);
});

test('a damaged command is refused as bad input, never by a crash', async () => {
  const explorer = await Explorer.open(keys.dars(), 0n, 1);
  const { scratch } = explorer;
  const random = new Random(2);
  const JUNK = [
    undefined,
    '',
    'a b',
    { unit: {} },
    { optional: {} },
    { record: {} },
    { numeric: '1e9' },
    [],
    {},
  ];
  const codes = new Set<string>();
  for (let turn = 0; turn < 20; turn++) {
    const step = explorer.next();
    if (!step) continue;
    const submission = scratch.submission(step);
    const text = JSON.stringify(toJson(CommandSchema, submission.commands[0]));
    for (let attempt = 0; attempt < 40; attempt++) {
      const json = JSON.parse(text, (_key, value) =>
        random.chance(4) ? random.pick(JUNK) : value,
      );
      try {
        submission.commands = [fromJson(CommandSchema, json)];
      } catch {
        continue;
      }
      const outcome = scratch.backend.dryRun(submission);
      if (!outcome.ok && !outcome.failure.message.startsWith('a query by key'))
        codes.add(outcome.failure.code);
    }
    await scratch.send(step);
  }
  expect([...codes]).toEqual(
    expect.arrayContaining(['MISSING_FIELD', 'INVALID_FIELD', 'COMMAND_PREPROCESSING_FAILED']),
  );
  expect(codes).not.toContain('LEDGER_API_INTERNAL_ERROR');
});
