// The part of this feature that a webview may run.
export { isUnread, summaryOf, Timeline } from './timeline';
