import { createPrivateKey, createPublicKey, hash, sign } from 'node:crypto';
import { PublicKey, type PrivateKey } from '../../core/crypto/keys';

/** RFC 8410: what precedes the 32 bytes of an Ed25519 key in PKCS#8. */
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

export type NodeKey = Pick<PrivateKey, 'publicKey' | 'sign'>;

/** Node's own Ed25519, since the tables of a `PrivateKey` would take a fifth of the start. */
export function deriveNodeKey(seed: Uint8Array, node: string): NodeKey {
  const secret = hash('sha256', Buffer.concat([seed, Buffer.from(node)]), 'buffer');
  const key = createPrivateKey({
    key: Buffer.concat([PKCS8_PREFIX, secret]),
    format: 'der',
    type: 'pkcs8',
  });
  return {
    publicKey: PublicKey.fromDer(createPublicKey(key).export({ format: 'der', type: 'spki' })),
    sign: (message) => sign(null, message, key),
  };
}
