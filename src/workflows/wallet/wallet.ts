// Canton Coin, through each validator's wallet API (wallet-internal.yaml).
import { randomUUID } from 'node:crypto';
import * as z from 'zod/mini';
import type { ValidatorClient } from '../../core/client/validator';
import { describeError, WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { requireAmount } from './amounts';

const userStatus = z.object({
  party_id: z.string(),
  user_onboarded: z.boolean(),
  user_wallet_installed: z.boolean(),
});
const balance = z.object({ effective_unlocked_qty: z.string(), effective_locked_qty: z.string() });
const tapped = z.object({ contract_id: z.string() });

/** Amounts are decimals, as text. */
export interface Balance {
  participant: string;
  user: string;
  party: string;
  unlocked: string;
  locked: string;
}

export interface Tap extends Balance {
  contractId: string;
}

/** `2000.0000000000` reads as `2000`. */
export const coinText = (amount: string): string =>
  `${amount.replace(/(\.\d*?)0+$/, '$1').replace(/\.$/, '')} CC`;

/** One user's wallet on a validator. */
export class Wallet {
  constructor(
    private readonly client: ValidatorClient,
    private readonly user: string,
    private readonly participant: string,
  ) {}

  async party({ signal }: Task): Promise<string> {
    const status = await this.client.call('/v0/wallet/user-status', undefined, userStatus, {
      signal,
    });
    if (status.user_onboarded && status.user_wallet_installed) return status.party_id;
    throw new WorkbenchError(`${this.user} has no wallet on ${this.participant} yet.`, {
      wayOut: 'The validator makes it soon after its start. Try again in a minute.',
    });
  }

  async balance(party: string, { signal }: Task): Promise<Balance> {
    const answer = await this.client.call('/v0/wallet/balance', undefined, balance, { signal });
    const { participant, user } = this;
    return {
      participant,
      user,
      party,
      unlocked: answer.effective_unlocked_qty,
      locked: answer.effective_locked_qty,
    };
  }

  async tap(amount: string, { signal }: Task): Promise<string> {
    const request = { amount, command_id: randomUUID() };
    try {
      return (await this.client.call('/v0/wallet/tap', request, tapped, { signal })).contract_id;
    } catch (error) {
      const { message, code } = describeError(error);
      if (code !== 'HTTP_400' && code !== 'HTTP_404') throw error;
      const wayOut =
        'A tap needs an open mining round. If LocalNet has just started, try again soon.';
      throw new WorkbenchError(message, { code, wayOut });
    }
  }
}

export function balances(wallets: Wallet[], task: Task = {}): Promise<Balance[]> {
  return Promise.all(wallets.map(async (wallet) => wallet.balance(await wallet.party(task), task)));
}

/** Mints coin worth `dollars` into a wallet: Splice counts a tap in USD. */
export async function tap(wallet: Wallet, dollars: string, task: Task = {}): Promise<Tap> {
  requireAmount(dollars);
  const party = await wallet.party(task);
  task.progress?.(`Tapping ${dollars} USD of Canton Coin`);
  const contractId = await wallet.tap(dollars, task);
  const after = await wallet.balance(party, task).catch((error: unknown) => {
    throw new WorkbenchError(
      `The tap is done, but the balance cannot be read. ${describeError(error).message}`,
      {
        wayOut: 'Do not tap again for it; see `localnet balance`.',
      },
    );
  });
  return { ...after, contractId };
}
