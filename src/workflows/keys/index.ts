export { exportStoredKey } from './export-stored-key';
export { exposureBy } from './exposed-keys';
export { STORAGE_LABELS, type KeyInfo } from './key-info';
export { KeyStore, publicKeyOf } from './key-store';
