// Instants are microseconds since the epoch and spans are microseconds, both as bigint.
import type { Duration, Timestamp } from '@bufbuild/protobuf/wkt';
import { inputError } from './errors';

export const SECOND = 1_000_000n;
export const MINUTE = 60n * SECOND;
export const HOUR = 60n * MINUTE;
export const DAY = 24n * HOUR;

const floorMod = (value: bigint, unit: bigint): bigint => ((value % unit) + unit) % unit;

export const nowMicros = (): bigint => BigInt(Date.now()) * 1000n;

export function microsOf(time: Pick<Timestamp | Duration, 'seconds' | 'nanos'>): bigint {
  return time.seconds * SECOND + BigInt(time.nanos) / 1000n;
}

export function toTimestamp(micros: bigint): Timestamp {
  const fraction = floorMod(micros, SECOND);
  const seconds = (micros - fraction) / SECOND;
  return { $typeName: 'google.protobuf.Timestamp', seconds, nanos: Number(fraction) * 1000 };
}

export function toDuration(micros: bigint): Duration {
  const nanos = Number(micros % SECOND) * 1000;
  return { $typeName: 'google.protobuf.Duration', seconds: micros / SECOND, nanos };
}

/** ISO 8601 in UTC, with no, three or six places of a second. */
export function formatInstant(micros: bigint): string {
  const { seconds, nanos } = toTimestamp(micros);
  const date = new Date(Number(seconds) * 1000);
  if (Number.isNaN(date.getTime())) return `${micros} microseconds from the epoch`;
  const places = String(nanos / 1000)
    .padStart(6, '0')
    .replace(/(000)+$/, '');
  return date.toISOString().replace('.000Z', places ? `.${places}Z` : 'Z');
}

export const formatTimestamp = (time: Timestamp | undefined): string | undefined =>
  time && formatInstant(microsOf(time));

/** Reads an ISO 8601 instant, which must name its zone; `undefined` when it is not one. */
export function tryInstant(text: string): bigint | undefined {
  const match =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,6})0{0,3})?)?(Z|[+-]\d\d:\d\d)$/i.exec(
      text.trim(),
    );
  if (!match) return undefined;
  const [, day, minute, second = '00', places = '', zone] = match;
  const millis = Date.parse(`${day}T${minute}:${second}${zone.toUpperCase()}`);
  // Date.parse rolls the 30th of February over into March.
  if (Number.isNaN(millis) || !new Date(day).toISOString().startsWith(day)) return undefined;
  return BigInt(millis) * 1000n + BigInt(places.padEnd(6, '0'));
}

export function parseInstant(text: string): bigint {
  const micros = tryInstant(text);
  if (micros === undefined) {
    throw inputError(`"${text}" is not a time.`, 'Write it like 2026-01-31T12:00:00Z.');
  }
  return micros;
}

const UNITS = { d: DAY, h: HOUR, m: MINUTE, s: SECOND, ms: 1000n };
const SPAN = /^\s*(\d+\s*(ms|[dhms])\s*)+$/;

/** Reads a span such as `90s`, `5m` or `1d 12h`. */
export function parseSpan(text: string): bigint {
  if (!SPAN.test(text)) {
    throw inputError(`"${text}" is not a length of time.`, 'Write it like 30s, 5m, 2h or 1d12h.');
  }
  return [...text.matchAll(/(\d+)\s*(ms|[dhms])/g)].reduce(
    (sum, [, count, unit]) => sum + BigInt(count) * UNITS[unit as keyof typeof UNITS],
    0n,
  );
}

export function formatSpan(micros: bigint): string {
  if (micros < 0n) return `-${formatSpan(-micros)}`;
  let rest = micros;
  const parts = Object.entries(UNITS).flatMap(([name, unit]) => {
    const count = rest / unit;
    rest %= unit;
    return count > 0n ? [`${count}${name}`] : [];
  });
  return parts.join(' ') || '0s';
}

/** Reads a time, or an age such as `5m`, which is that long before now. */
export function parseMoment(text: string, now = nowMicros()): bigint {
  if (SPAN.test(text)) return now - parseSpan(text);
  const micros = tryInstant(text);
  if (micros !== undefined) return micros;
  throw inputError(
    `"${text}" is neither a time nor an age.`,
    'Write it like 2026-01-31T12:00:00Z, or like 5m for five minutes ago.',
  );
}
