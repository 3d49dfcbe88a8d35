// The part of this feature that a webview may run.
export { RIGHT_LABELS, rightInWords, takesParty } from './rights';
