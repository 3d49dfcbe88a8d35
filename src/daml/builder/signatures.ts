// The types of the builtins, from the language's specification.
import type { BuiltinName, Type } from '../lf/ast';
import * as t from './types';

const { bool, date, fn, int64, list, optional, party, text, timestamp } = t;
const [a, b] = ['$a', '$b'].map(t.variable);
const [x, y, z] = ['$x', '$y', '$z'].map((name) => t.numeric(t.variable(name)));

const generic = (count: number, ...types: Type[]): Type =>
  t.forall(t.typeVars(['$a', '$b'].slice(0, count)), fn(...types));
const scaled = (count: number, ...types: Type[]): Type =>
  t.forall(t.typeVars(['$x', '$y', '$z'].slice(0, count), 'nat'), fn(...types));

const comparison = generic(1, a, a, bool);
const arithmetic = fn(int64, int64, int64);
const textToText = fn(text, text);
const signatureCheck = fn(text, text, text, bool);
const genMap = t.genMap(a, b);
const textMap = t.textMap(a);

/** Where a Numeric comes first unexpectedly, it is a witness: it only gives the result's scale. */
export const SIGNATURES: Record<BuiltinName, Type> = {
  TRACE: generic(1, text, a, a),
  ERROR: generic(1, text, a),
  FAIL_WITH_STATUS: generic(1, text, t.failureCategory, text, t.textMap(text), a),
  ANY_EXCEPTION_MESSAGE: fn(t.anyException, text),
  EQUAL: comparison,
  LESS_EQ: comparison,
  LESS: comparison,
  GREATER_EQ: comparison,
  GREATER: comparison,
  ADD_INT64: arithmetic,
  SUB_INT64: arithmetic,
  MUL_INT64: arithmetic,
  DIV_INT64: arithmetic,
  MOD_INT64: arithmetic,
  EXP_INT64: arithmetic,
  ADD_NUMERIC: scaled(1, x, x, x),
  SUB_NUMERIC: scaled(1, x, x, x),
  MUL_NUMERIC: scaled(3, z, x, y, z),
  DIV_NUMERIC: scaled(3, z, x, y, z),
  ROUND_NUMERIC: scaled(1, int64, x, x),
  CAST_NUMERIC: scaled(2, y, x, y),
  SHIFT_NUMERIC: scaled(2, y, x, y),
  INT64_TO_NUMERIC: scaled(1, x, int64, x),
  NUMERIC_TO_INT64: scaled(1, x, int64),
  NUMERIC_TO_TEXT: scaled(1, x, text),
  TEXT_TO_NUMERIC: scaled(1, x, text, optional(x)),
  INT64_TO_TEXT: fn(int64, text),
  TIMESTAMP_TO_TEXT: fn(timestamp, text),
  DATE_TO_TEXT: fn(date, text),
  PARTY_TO_TEXT: fn(party, text),
  TEXT_TO_PARTY: fn(text, optional(party)),
  TEXT_TO_INT64: fn(text, optional(int64)),
  CONTRACT_ID_TO_TEXT: generic(1, t.contractId(a), optional(text)),
  COERCE_CONTRACT_ID: generic(2, t.contractId(a), t.contractId(b)),
  EXPLODE_TEXT: fn(text, list(text)),
  IMPLODE_TEXT: fn(list(text), text),
  APPEND_TEXT: fn(text, text, text),
  CODE_POINTS_TO_TEXT: fn(list(int64), text),
  TEXT_TO_CODE_POINTS: fn(text, list(int64)),
  DATE_TO_UNIX_DAYS: fn(date, int64),
  UNIX_DAYS_TO_DATE: fn(int64, date),
  TIMESTAMP_TO_UNIX_MICROSECONDS: fn(timestamp, int64),
  UNIX_MICROSECONDS_TO_TIMESTAMP: fn(int64, timestamp),
  FOLDL: generic(2, fn(b, a, b), b, list(a), b),
  FOLDR: generic(2, fn(a, b, b), b, list(a), b),
  EQUAL_LIST: generic(1, fn(a, a, bool), list(a), list(a), bool),
  GENMAP_EMPTY: generic(2, genMap),
  GENMAP_INSERT: generic(2, a, b, genMap, genMap),
  GENMAP_LOOKUP: generic(2, a, genMap, optional(b)),
  GENMAP_DELETE: generic(2, a, genMap, genMap),
  GENMAP_KEYS: generic(2, genMap, list(a)),
  GENMAP_VALUES: generic(2, genMap, list(b)),
  GENMAP_SIZE: generic(2, genMap, int64),
  TEXTMAP_EMPTY: generic(1, textMap),
  TEXTMAP_INSERT: generic(1, text, a, textMap, textMap),
  TEXTMAP_LOOKUP: generic(1, text, textMap, optional(a)),
  TEXTMAP_DELETE: generic(1, text, textMap, textMap),
  TEXTMAP_TO_LIST: generic(1, textMap, list(t.struct({ key: text, value: a }))),
  TEXTMAP_SIZE: generic(1, textMap, int64),
  SHA256_TEXT: textToText,
  SHA256_HEX: textToText,
  KECCAK256_TEXT: textToText,
  HEX_TO_TEXT: textToText,
  TEXT_TO_HEX: textToText,
  SECP256K1_BOOL: signatureCheck,
  SECP256K1_WITH_ECDSA_BOOL: signatureCheck,
  SECP256K1_VALIDATE_KEY: fn(text, bool),
};
