import { checkToken, type TokenPolicy } from '../../core/crypto/tokens/check';
import { expiryOf } from '../../core/crypto/tokens/claims';
import type { TokenVerifier } from './guard';

export function verifierOf(policy: TokenPolicy): TokenVerifier {
  const verify: TokenVerifier = async (token) => {
    const { findings, userId = '', privileged } = await checkToken(token, policy);
    const failure = findings.find(({ outcome }) => outcome === 'failed');
    if (failure)
      throw new Error(`Authorization error: the token's ${failure.check}. ${failure.message}`);
    const expiry = expiryOf(token);
    const leeway = (policy.leewaySeconds ?? 0) * 1000;
    return { userId, privileged, expiresAt: expiry === undefined ? undefined : expiry + leeway };
  };
  verify.maxLifetime = policy.maxLifetime;
  return verify;
}
