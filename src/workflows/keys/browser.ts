// The part of this feature that a webview may run.
export { STORAGE_LABELS } from './key-info';
