import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cronInWords, nextRuns } from '../../../src/core/canton/cron';
import {
  formatInstant,
  formatSpan,
  microsOf,
  MINUTE,
  nowMicros,
  parseInstant,
  parseMoment,
  parseSpan,
  toTimestamp,
} from '../../../src/core/base/time';

describe('time', () => {
  test('every instant that Daml has keeps its microseconds', () => {
    const instants = fc.bigInt({ min: -62135596800000000n, max: 253402300799999999n });
    fc.assert(
      fc.property(instants, (micros) => {
        expect(parseInstant(formatInstant(micros))).toBe(micros);
        expect(microsOf(toTimestamp(micros))).toBe(micros);
      }),
      { seed: 1 },
    );
    expect(formatInstant(-1n)).toBe('1969-12-31T23:59:59.999999Z');
    expect(parseInstant('1970-01-01T01:00+01:00')).toBe(0n);
  });

  test.each(['2026-02-30T00:00:00Z', '2026-01-01T00:00:00', '2026-01-01', 'soon'])(
    '%s is no time',
    (text) => expect(() => parseInstant(text)).toThrow('is not a time'),
  );

  test('spans and ages', () => {
    expect(formatSpan(parseSpan('90m'))).toBe('1h 30m');
    expect(parseSpan('1d12h')).toBe(129_600_000_000n);
    expect(() => parseSpan('5')).toThrow('not a length of time');
    expect(parseMoment('5m')).toBeLessThanOrEqual(nowMicros() - 5n * MINUTE);
    expect(parseMoment('1970-01-01T00:00:01Z')).toBe(1_000_000n);
  });
});

describe('Quartz cron', () => {
  test.each([
    ['0 0 8 L-3 * ?', '01-28T08 02-25T08 03-28T08'],
    ['0 0 8 L-3W * ?', '01-28T08 02-25T08 03-27T08'],
    ['0 0 8 L-30 * ?', '03-01T08 05-01T08 07-01T08'],
    ['0 0 22-2 * * ?', '01-05T01 01-05T02 01-05T22 01-05T23 01-06T00'],
    ['0 0 22-2/3 * * ?', '01-05T01 01-05T22 01-06T01'],
    ['0 0 8 ? * FRI-MON', '01-05T08 01-09T08 01-10T08 01-11T08 01-12T08'],
    ['0 0 8 1 NOV-FEB ?', '02-01T08 11-01T08 12-01T08'],
  ])('%s counts from the end, or wraps around', (cron, hours) => {
    const expected = hours.split(' ').map((hour) => `2026-${hour}:00:00Z`);
    const after = parseInstant('2026-01-05T00:30:00Z');
    expect(nextRuns(cron, after, expected.length).map(formatInstant)).toEqual(expected);
    expect(cronInWords(cron)).toContain('(UTC)');
  });

  const monday = parseInstant('2026-12-21T12:18:00Z');

  test.each([
    ['0 0 8 ? * SAT', 'At 08:00, only on Saturday', '2026-12-26T08:00:00Z'],
    ['0 0 8 ? * 1', 'At 08:00, only on Sunday', '2026-12-27T08:00:00Z'],
    ['0 /5 * * * ?', 'Every 5 minutes', '2026-12-21T12:20:00Z'],
    ['0 0 1 ? * 6#3', 'At 01:00, on the third Friday of the month', '2027-01-15T01:00:00Z'],
    ['0 0 12 * * ? 2030', 'At 12:00, only in 2030', '2030-01-01T12:00:00Z'],
  ])('%s', (cron, words, next) => {
    expect(cronInWords(cron)).toBe(`${words} (UTC)`);
    expect(nextRuns(cron, monday, 1).map(formatInstant)).toEqual([next]);
  });

  test.each([
    ['0 8 * * 6', 'has 5 fields'],
    ['0 0 8 * * *', 'needs "?"'],
    ['0 0 25 * * ?', 'cannot be read'],
  ])('%s is refused', (cron, cause) => expect(() => nextRuns(cron, monday, 1)).toThrow(cause));
});
