import type { Issuer } from '../../auth/issuer';

/** A participant's settings for tokens. Public keys are read from `jwksUrl`, a file. */
export function authSettings(
  { policy, settings }: Issuer,
  jwksUrl: string,
): Record<string, unknown> {
  const key =
    'secret' in policy.key
      ? { type: 'unsafe-jwt-hmac-256', secret: policy.key.secret }
      : { type: 'jwt-jwks', url: jwksUrl };
  const ordinary = { ...key, 'target-audience': policy.audience, 'target-scope': policy.scope };
  const privileged = { ...key, 'target-audience': policy.privilegedAudience, privileged: true };
  const { maxLifetime } = policy;
  const lifetime = maxLifetime === 'unlimited' ? 'Inf' : maxLifetime && `${maxLifetime}s`;
  return {
    'ledger-api.max-token-lifetime': lifetime,
    'ledger-api.auth-services': [ordinary, privileged],
    'ledger-api.jwt-timestamp-leeway.default': policy.leewaySeconds,
    ...(settings.adminApi && {
      'admin-api.max-token-lifetime': lifetime,
      'admin-api.auth-services': [privileged],
      'admin-api.jwt-timestamp-leeway.default': policy.leewaySeconds,
    }),
  };
}

/** The content of the file that `jwksUrl` names. */
export const jwksText = (issuer?: Issuer): string =>
  JSON.stringify(issuer && 'jwks' in issuer.policy.key ? issuer.policy.key.jwks : { keys: [] });
