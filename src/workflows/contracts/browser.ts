// The part of this feature that a webview may run.
export { CONTRACTS_PER_PAGE } from './limits';
export { aliasOf, entityOf, placementInWords, stepInWords } from './wording';
