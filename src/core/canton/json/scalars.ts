// The forms of what is one JSON string, number or boolean.
import {
  create,
  fromBinary,
  ScalarType,
  toBinary,
  type DescEnum,
  type DescMessage,
  type Message,
} from '@bufbuild/protobuf';
import type { Timestamp } from '@bufbuild/protobuf/wkt';
import type { Identifier } from '#proto/value';
import { toBase64, toHex, tryHex } from '../../base/bytes';
import { READ_OPTIONS } from '../read-options';
import type { Form, JsonSchema } from './form';
import { formatIsoInstant, tryIsoInstant } from './instants';
import { literalOf } from './parse';

/** `parse` gives `undefined` for what is not `expected`. */
function scalar<T>(
  schema: JsonSchema,
  expected: string,
  parse: (json: unknown) => T | undefined,
  write: (value: T | undefined) => string,
): Form<T> {
  return {
    read: (json, path, reading) => parse(json) ?? reading.fault(path, `Expected ${expected}`),
    write,
    describe: () => schema,
  };
}

function textual<T>(
  schema: JsonSchema,
  expected: string,
  parse: (text: string) => T | undefined,
  format: (value: T | undefined) => string,
): Form<T> {
  return scalar(
    { type: 'string', ...schema },
    expected,
    (json) => (typeof json === 'string' ? parse(json) : undefined),
    (value) => JSON.stringify(format(value)),
  );
}

/** Canton also takes a whole number in quotes, or written like 5.0 or 1e3. */
function wholeNumber(json: unknown, bits: number): bigint | undefined {
  const literal = typeof json === 'string' ? json : (literalOf(json) ?? '');
  const match = /^(-?\d{1,40})(?:\.(\d{1,40}))?(?:e([+-]?\d\d?))?$/i.exec(literal);
  if (!match) return undefined;
  const [, whole, places = '', exponent = '0'] = match;
  const shift = Number(exponent) - places.length;
  const [digits, power] = [BigInt(whole + places), 10n ** BigInt(Math.abs(shift))];
  if (shift < 0 && digits % power !== 0n) return undefined;
  const value = shift < 0 ? digits / power : digits * power;
  return BigInt.asIntN(bits, value) === value ? value : undefined;
}

/** In JSON every integer is signed, whatever its field is on the wire. */
function integer(bits: 32 | 64, unsigned = false): Form<number | bigint> {
  return scalar<number | bigint>(
    { type: 'integer', format: `int${bits}` },
    `a whole number of ${bits} bits`,
    (json) => {
      const signed = wholeNumber(json, bits);
      if (signed === undefined) return undefined;
      const value = unsigned ? BigInt.asUintN(bits, signed) : signed;
      return bits === 32 ? Number(value) : value;
    },
    (value = 0) => String(value),
  );
}

function strictBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/==?$/, '');
  const badLength = digits === text ? text.length % 4 === 1 : text.length % 4 !== 0;
  if (badLength || /[^A-Za-z0-9+/]/.test(digits)) return undefined;
  return new Uint8Array(Buffer.from(digits, 'base64'));
}

const BYTES = textual({ format: 'byte' }, 'base64', strictBase64, (bytes) =>
  bytes ? toBase64(bytes) : '',
);

export const HEX = textual({}, 'hex', tryHex, (bytes) => (bytes ? toHex(bytes) : ''));

export const SCALAR_FORMS: Partial<Record<ScalarType, Form>> = {
  [ScalarType.STRING]: textual({}, 'a string', String, (text = '') => text),
  [ScalarType.BOOL]: scalar(
    { type: 'boolean' },
    'true or false',
    (json) => (typeof json === 'boolean' ? json : undefined),
    (value = false) => String(value),
  ),
  [ScalarType.BYTES]: BYTES,
  [ScalarType.INT32]: integer(32),
  [ScalarType.UINT32]: integer(32, true),
  [ScalarType.INT64]: integer(64),
  [ScalarType.UINT64]: integer(64, true),
};

export const TIMESTAMP = textual<Timestamp>(
  { format: 'date-time' },
  'a time such as 2026-01-31T12:00:00Z',
  // Unlike a Daml time, it must have its seconds.
  (text) => (/T\d\d:\d\d:/i.test(text) ? tryIsoInstant(text) : undefined),
  (time) => formatIsoInstant(time?.seconds ?? 0n, time?.nanos ?? 0),
);

export const IDENTIFIER = textual<Identifier>(
  {},
  'an identifier such as #package-name:Module:Name, with a package, a module and a name',
  (text) => {
    const [packageId, moduleName, entityName, ...more] = text.split(':');
    if (!entityName || more.some(Boolean)) return undefined;
    return { $typeName: 'com.daml.ledger.api.v2.Identifier', packageId, moduleName, entityName };
  },
  (id) => `${id?.packageId ?? ''}:${id?.moduleName ?? ''}:${id?.entityName ?? ''}`,
);

export function enumForm({ values, value: byNumber }: DescEnum): Form<number> {
  const names = values.map(({ name }) => name);
  const UNKNOWN = 'UNRECOGNIZED';
  return textual(
    { enum: names },
    `one of ${names.join(', ')}`,
    (text) => (text === UNKNOWN ? -1 : values[names.indexOf(text)]?.number),
    (number = 0) => byNumber[number]?.name ?? UNKNOWN,
  );
}

/** A message that travels as the base64 of its protobuf bytes. */
export const packedForm = (schema: DescMessage): Form<Message> => ({
  read(json, path, reading) {
    const bytes = BYTES.read(json, path, reading);
    try {
      return bytes && fromBinary(schema, bytes, READ_OPTIONS);
    } catch {
      reading.damaged ??= { path, problem: `Expected the bytes of a ${schema.name}` };
      return undefined;
    }
  },
  write: (message) => `"${toBase64(toBinary(schema, create(schema, message)))}"`,
  describe: BYTES.describe,
});
