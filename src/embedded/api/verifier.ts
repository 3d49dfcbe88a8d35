import { checkToken, type TokenPolicy } from '../../core/crypto/tokens/check';
import { expiryOf } from '../../core/crypto/tokens/claims';
import type { TokenVerifier } from './guard';

export const verifierOf =
  (policy: TokenPolicy): TokenVerifier =>
  async (token) => {
    const { findings, userId = '', privileged } = await checkToken(token, policy);
    const failure = findings.find(({ outcome }) => outcome === 'failed');
    if (failure)
      throw new Error(`Authorization error: the token's ${failure.check}. ${failure.message}`);
    const expiresAt = (expiryOf(token) ?? 0) + (policy.leewaySeconds ?? 0) * 1000;
    return { userId, privileged, expiresAt };
  };
