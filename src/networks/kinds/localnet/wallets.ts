import { inputError, WorkbenchError } from '../../../core/base/errors';
import { ValidatorClient } from '../../../core/client/validator';
import { Wallet } from '../../../workflows/wallet';
import { embeddedWallets } from '../embedded/wallets';
import { walletTokens } from './auth';
import type { LocalNetInstance } from './instance';
import type { Layout } from './layout';
import { runningLayout } from './overview';

function walletIn(layout: Layout, name: string | undefined): Wallet {
  const { participants, roles } = layout;
  const found = participants.find((each) => each.name === (name ?? each.name));
  const role = roles.find((each) => each.name === found?.name);
  if (!found || !role) {
    throw inputError(
      `LocalNet has no participant named "${name}".`,
      `Choose one of: ${participants.map((each) => each.name).join(', ')}.`,
    );
  }
  if (!found.validatorApi) {
    throw new WorkbenchError(`The validator of ${role.name} is not running.`, {
      wayOut: 'See `localnet status`.',
    });
  }
  const client = new ValidatorClient(found.validatorApi, walletTokens(layout, role));
  return new Wallet(client, layout.walletUser(role), role.name);
}

/** Of that participant's wallet user, or of the first's. */
export async function walletOf(instance: LocalNetInstance, participant?: string): Promise<Wallet> {
  if (instance.spec.splice) return (await embeddedWallets(instance, participant))[0];
  return walletIn(await runningLayout(instance), participant);
}

/** Of that participant's wallet user, or of each's. */
export async function walletsOf(
  instance: LocalNetInstance,
  participant?: string,
): Promise<Wallet[]> {
  if (instance.spec.splice) return embeddedWallets(instance, participant);
  const layout = await runningLayout(instance);
  const names =
    participant === undefined ? layout.participants.map(({ name }) => name) : [participant];
  return names.map((name) => walletIn(layout, name));
}
