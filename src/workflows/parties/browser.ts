// The part of this feature that a webview may run.
export { ROUTE_LABELS, ROUTES } from './views';
