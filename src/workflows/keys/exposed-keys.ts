// Both halves of an Ed25519 key are 32 bytes, so a public one may have been stored as a secret.
import { PrivateKey } from '../../core/crypto';
import type { KeyStore } from './key-store';

/** A warning, if a stored key was made by taking this public key's bytes for its secret. */
export async function exposureBy(keys: KeyStore, point: Uint8Array): Promise<string | undefined> {
  if (point.length !== 32) return undefined;
  const exposed = await keys.find(new PrivateKey('ed25519', point).publicKey.fingerprint);
  return (
    exposed &&
    `These bytes are the secret of the stored key ${exposed.name}. If they are a public key, whoever knows it can sign with ${exposed.name}: stop using that key, and onboard its parties anew.`
  );
}
