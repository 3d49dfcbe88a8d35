import { e, t } from '../../../../src/daml/builder';
import type { BuiltinName } from '../../../../src/daml/lf/ast';
import { date, numeric, time } from '../../../support/daml/commands';
import { builtin, pairs, probeScenario, singles, type Probe } from './probes';

const MAX = 2n ** 63n - 1n;
const MIN = -(2n ** 63n);
const INTS = [MIN, -7n, -1n, 0n, 2n, MAX];

const nines = (scale: number) => `${'9'.repeat(38 - scale)}.${'9'.repeat(scale)}`;
const tiny = (scale: number, digit = 1) => `0.${String(digit).padStart(scale, '0')}`;
const numerics = (...all: string[]) => all.map(numeric);
const DECIMALS = numerics('0', '-0.5', '3', tiny(10), tiny(10, 3), nines(10));
const WHOLE = numerics('0', '-3', '10', nines(0));
const FINE = numerics('0.5', `-${tiny(37, 5)}`, nines(37));
const SAMPLES = { 0: WHOLE, 10: DECIMALS, 37: FINE };
type Scale = keyof typeof SAMPLES;

/** A builtin whose first argument only gives the scale of its result. */
const scaled = (name: BuiltinName, to: number, from: Scale[], cases?: unknown[][]): Probe => ({
  name: `${name}_${[...from, to].join('_')}`,
  params: from.map((scale) => t.numeric(scale)),
  body: (...args) => e.call(name, e.numeric('0', to), ...args),
  cases:
    cases ??
    (from.length === 1 ? singles(SAMPLES[from[0]]) : pairs(SAMPLES[from[0]], SAMPLES[from[1]])),
});

const atScale = (probe: Probe, scale: number): Probe => ({
  ...probe,
  name: `${probe.name}_${scale}`,
});

const NUMBER_TEXTS = [
  ...[
    '',
    '0',
    '-0',
    '+7',
    '007',
    '1.',
    '.5',
    '1.50',
    '-0.0',
    '1e3',
    ' 1',
    '1\n',
    '--1',
    '٣',
    '0x1',
  ],
  ...[String(MAX), String(MAX + 1n), String(MIN), String(MIN - 1n), `${'0'.repeat(50)}1`],
  ...[nines(10), `1${'0'.repeat(28)}`, tiny(11), `${tiny(10)}${'0'.repeat(40)}`],
];

export const arithmetic = probeScenario('arithmetic', () => [
  ...(['ADD_INT64', 'SUB_INT64', 'MUL_INT64', 'DIV_INT64', 'MOD_INT64'] as const).map((name) =>
    builtin(name, [t.int64, t.int64], pairs(INTS)),
  ),
  builtin(
    'EXP_INT64',
    [t.int64, t.int64],
    pairs([-2n, -1n, 0n, 1n, 2n, MAX], [-1n, 0n, 1n, 62n, 63n, 64n, MAX]),
  ),
  ...(['ADD_NUMERIC', 'SUB_NUMERIC'] as const).flatMap((name) =>
    ([0, 37] as const).map((scale) =>
      atScale(builtin(name, [t.numeric(scale), t.numeric(scale)], pairs(SAMPLES[scale])), scale),
    ),
  ),
  ...(['MUL_NUMERIC', 'DIV_NUMERIC'] as const).flatMap((name) => [
    scaled(name, 10, [10, 10]),
    scaled(name, 0, [37, 37]),
    scaled(name, 37, [0, 37]),
    scaled(
      name,
      0,
      [10, 0],
      pairs(numerics('0.5', '1.5', '-2.5', '2.5000000001'), numerics('1', '-1')),
    ),
  ]),
  builtin(
    'ROUND_NUMERIC',
    [t.int64, t.decimal],
    pairs([MIN, -28n, -27n, -1n, 0n, 1n, 10n, 11n], numerics('2.5', '-3.5', '25.05', nines(10))),
  ),
  ...(['CAST_NUMERIC', 'SHIFT_NUMERIC'] as const).flatMap((name) => [
    scaled(name, 0, [10]),
    scaled(name, 37, [10]),
    scaled(name, 10, [0]),
  ]),
  ...[0, 19, 20, 37].map((scale) => ({
    ...scaled('INT64_TO_NUMERIC', scale, [], singles([MIN, 0n, 9n, 10n, MAX])),
    params: [t.int64],
  })),
  builtin(
    'NUMERIC_TO_INT64',
    [t.decimal],
    singles(numerics('-1.9', '0.9', `${MAX}.9`, `${MAX + 1n}`, `${MIN}.9`, `${MIN - 1n}`)),
  ),
  ...([0, 10, 37] as const).map((scale) =>
    atScale(builtin('NUMERIC_TO_TEXT', [t.numeric(scale)], singles(SAMPLES[scale])), scale),
  ),
  builtin('INT64_TO_TEXT', [t.int64], singles(INTS)),
  builtin('TEXT_TO_INT64', [t.text], singles(NUMBER_TEXTS)),
  ...[0, 10].map((scale) => ({
    ...scaled('TEXT_TO_NUMERIC', scale, [], singles(NUMBER_TEXTS)),
    params: [t.text],
  })),
  builtin(
    'UNIX_DAYS_TO_DATE',
    [t.int64],
    singles([MIN, -719163n, -719162n, 0n, 2932896n, 2932897n, 2n ** 32n]),
  ),
  builtin(
    'UNIX_MICROSECONDS_TO_TIMESTAMP',
    [t.int64],
    singles([
      MIN,
      -62135596800000001n,
      -62135596800000000n,
      253402300799999999n,
      253402300800000000n,
    ]),
  ),
  ...(['DATE_TO_TEXT', 'DATE_TO_UNIX_DAYS'] as const).map((name) =>
    builtin(name, [t.date], singles([-719162, -141428, -1, 11016, 2932896].map(date))),
  ),
  ...(['TIMESTAMP_TO_TEXT', 'TIMESTAMP_TO_UNIX_MICROSECONDS'] as const).map((name) =>
    builtin(
      name,
      [t.timestamp],
      singles(
        [-62135596800000000n, -1n, 0n, 10n, 1000n, 100000n, 60000000n, 253402300799999999n].map(
          time,
        ),
      ),
    ),
  ),
  {
    name: 'ReadDecimal',
    params: [t.decimal],
    body: (given) => given,
    cases: singles(numerics('+1', '1.', '-0', '001.10', `1.${'0'.repeat(37)}`)),
    fatal: singles(
      numerics('', '.5', '1e2', tiny(11), nines(9), `${nines(1)}9`, `1.${'0'.repeat(38)}`),
    ),
  },
  {
    name: 'ReadTimes',
    params: [t.date, t.timestamp],
    body: (given) => given,
    cases: [],
    fatal: [
      [date(2932897), time(0n)],
      [date(0), time(253402300800000000n)],
    ],
  },
]);
