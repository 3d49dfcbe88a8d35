import { p256 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { fromHex, toHex } from '../../../../src/core/base/bytes';
import { e, t } from '../../../../src/daml/builder';
import { builtin, pairs, probeScenario, singles } from './probes';

const TEXTS = ['', 'abc', 'é', 'e\u0301', '\uffff', '😀x', '\ufeffa'];
const BAD_HEX = singles(['0', 'AB', 'zz', '0x00']);
const HEX = singles(['', '00', '616263', 'ff'.repeat(136)]);

const secret = fromHex('01'.repeat(32));
const HEADER = '3056301006072a8648ce3d020106052b8104000a034200';
const point = toHex(secp256k1.getPublicKey(secret, false));
const key = `${HEADER}${point}`;
const otherKey = `${HEADER}${toHex(secp256k1.getPublicKey(fromHex('02'.repeat(32)), false))}`;
const offCurve = `${key.slice(0, -2)}00`;
const compressed = `3036301006072a8648ce3d020106052b8104000a032200${toHex(secp256k1.getPublicKey(secret))}`;
const onP256 = `3059301306072a8648ce3d020106082a8648ce3d030107034200${toHex(p256.getPublicKey(secret, false))}`;
const ODD_KEYS = [offCurve, compressed, onP256, `${key}00`, point, '', 'AB'];

const message = '616263';
const digest = toHex(sha256(fromHex(message)));
const sign = (hex: string) =>
  secp256k1.Signature.fromBytes(secp256k1.sign(fromHex(hex), secret, { prehash: false }));
const signed = sign(digest);
const good = signed.toHex('der');
const highS = new secp256k1.Signature(signed.r, secp256k1.Point.Fn.ORDER - signed.s).toHex('der');
const ODD_SIGNATURES = [
  ...['', '00', `${good}00`, signed.toHex(), 'ZZ'],
  ...['3006020100020101', '30060201ff020101', '300702020001020101', '3003020101'],
  `30260221${'00'}${'ff'.repeat(32)}020101`,
];

export const textAndCrypto = probeScenario('text-and-crypto', () => [
  builtin('APPEND_TEXT', [t.text, t.text], pairs(['', '😀'])),
  builtin('EXPLODE_TEXT', [t.text], singles(TEXTS)),
  builtin('IMPLODE_TEXT', [t.list(t.text)], singles([[], TEXTS])),
  builtin('TEXT_TO_CODE_POINTS', [t.text], singles(TEXTS), [['a\0']]),
  builtin(
    'CODE_POINTS_TO_TEXT',
    [t.list(t.int64)],
    singles([[], [1n, 0xd7ffn, 0xe000n, 0x10ffffn]]),
    singles([[0n], [-1n], [0xd800n], [0xdfffn], [0x110000n], [2n ** 32n + 65n]]),
  ),
  builtin('LESS', [t.text, t.text], pairs(['', 'a', 'ab', '\uffff', '😀', '😁'])),
  builtin(
    'TEXT_TO_PARTY',
    [t.text],
    singles(['', 'a b:c-d_9', 'é', 'a.b', 'a\n', 'p'.repeat(255), 'p'.repeat(256)]),
  ),
  builtin('PARTY_TO_TEXT', [t.party], [['@Alice']]),
  {
    name: 'CONTRACT_ID_TO_TEXT',
    params: [t.contractId(t.unit)],
    body: (id) =>
      e.call('CONTRACT_ID_TO_TEXT', e.apply(e.builtin('COERCE_CONTRACT_ID', t.unit, t.text), id)),
    cases: [['#0']],
  },
  builtin('TRACE', [t.text, t.int64], [['traced', 1n]]),
  builtin('SHA256_TEXT', [t.text], singles(TEXTS)),
  builtin('TEXT_TO_HEX', [t.text], singles(TEXTS)),
  builtin('SHA256_HEX', [t.text], HEX, BAD_HEX),
  builtin('KECCAK256_TEXT', [t.text], HEX, BAD_HEX),
  builtin(
    'HEX_TO_TEXT',
    [t.text],
    singles([
      '',
      '616263',
      'f09f9880',
      'efbbbf61',
      'ff',
      'c3',
      'c080',
      'eda080',
      'eda0',
      'e080',
      'f09f98',
      'f4908080',
      'e28261',
    ]),
    [...BAD_HEX, ['00']],
  ),
  builtin(
    'SECP256K1_BOOL',
    [t.text, t.text, t.text],
    [
      [good, message, key],
      [highS, message, key],
      [good, '', key],
      [good, message, otherKey],
      [toHex(p256.sign(fromHex(message), secret, { format: 'der' })), message, onP256],
    ],
    [
      [good, 'ABC', key],
      ...ODD_KEYS.map((odd) => [good, message, odd]),
      ...ODD_SIGNATURES.map((odd) => [odd, message, key]),
    ],
  ),
  builtin(
    'SECP256K1_WITH_ECDSA_BOOL',
    [t.text, t.text, t.text],
    [
      [good, digest, key],
      [good, `${digest}ffff`, key],
      [good, message, key],
      [sign(message.padStart(64, '0')).toHex('der'), message, key],
      [sign('00'.repeat(32)).toHex('der'), '', key],
    ],
  ),
  builtin('SECP256K1_VALIDATE_KEY', [t.text], [[key]], singles(ODD_KEYS)),
]);
