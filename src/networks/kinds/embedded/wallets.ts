// The wallets of an embedded network that runs Splice.
import { inputError, WorkbenchError } from '../../../core/base/errors';
import { renewingTokens } from '../../../core/client/tokens';
import { ValidatorClient } from '../../../core/client/validator';
import { LOCALNET_ROLES } from '../../../splice/ledger/localnet';
import { Wallet } from '../../../workflows/wallet';
import { Issuer } from '../../auth/issuer';
import type { NetworkInstance } from '../common/kind';

/** Of that participant's wallet user, or of each's. */
export async function embeddedWallets(
  instance: NetworkInstance<object>,
  name?: string,
): Promise<Wallet[]> {
  const { validators } = LOCALNET_ROLES;
  const roles = validators.filter(({ participant }) => participant === (name ?? participant));
  if (roles.length === 0) {
    throw inputError(
      `${instance.spec.name} has no validator named "${name}".`,
      `Choose one of: ${validators.map(({ participant }) => participant).join(', ')}.`,
    );
  }
  const issuer = await Issuer.require(instance);
  return roles.map(({ participant, walletUser: user }) => {
    const url = instance.endpoints?.participants.find(
      (each) => each.name === participant,
    )?.validatorApi;
    if (!url) {
      const wayOut = `Start it with \`up ${instance.spec.name}\`.`;
      throw new WorkbenchError(`${instance.spec.name} is not running.`, {
        code: 'NOT_RUNNING',
        wayOut,
      });
    }
    const tokens = renewingTokens(() => issuer.mint({ user }));
    return new Wallet(new ValidatorClient(url, tokens), user, participant);
  });
}
