import type { Curve } from '../../core/crypto/curves';

/** Where the private half is: a user-only file, the editor's SecretStorage, or with its owner. */
export type KeyStorage = 'file' | 'secret' | 'outside';

export const STORAGE_LABELS: Record<KeyStorage, string> = {
  file: 'user-only file',
  secret: "editor's secret storage",
  outside: 'kept outside',
};

/** A stored key without its secret: safe to show and to print. */
export interface KeyInfo {
  name: string;
  fingerprint: string;
  curve: Curve;
  /** X.509 DER, in base64. */
  publicKey: string;
  storage: KeyStorage;
  createdAt: string;
}
