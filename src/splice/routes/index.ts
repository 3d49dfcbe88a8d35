import { under, type Route } from '../http/route';
import { EXTERNAL_PARTY_ROUTES } from './external-party';
import { HEALTH_ROUTES, SCAN_PROXY_ROUTES } from './scan';
import { USER_ROUTES } from './users';
import { WALLET_ROUTES } from './wallet';
import { WALLET_TRANSFER_ROUTES } from './wallet-transfers';

export { SCAN_ROUTES } from './scan';

export const VALIDATOR_ROUTES: Route[] = under('/api/validator', [
  ...HEALTH_ROUTES,
  ...SCAN_PROXY_ROUTES,
  ...USER_ROUTES,
  ...EXTERNAL_PARTY_ROUTES,
  ...WALLET_ROUTES,
  ...WALLET_TRANSFER_ROUTES,
]);
