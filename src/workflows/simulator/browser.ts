// The part of this feature that a webview may run.
export { heldInWords } from './wording';
