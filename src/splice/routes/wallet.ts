// A user's wallet on a validator: its coins, the faucet, its preapproval and its rewards.
import * as z from 'zod/mini';
import { bodyOf, Refusal, refuse, routes, type Route } from '../http/route';
import { amountOf, formatAmount, holdingFee, ONE } from '../ledger/amounts';
import { create, exercise } from '../ledger/commands';
import type { Contract } from '../ledger/contracts';
import { numberOf } from '../ledger/dso';
import type { Coin } from '../ledger/templates';
import { contractJson, withState } from './contract-json';
import { COINS, holdingsOf } from './holdings';
import {
  amount,
  commandIdFor,
  ownContracts,
  standingOf,
  submitAsOwner,
  walletRoutes,
  type WalletRequest,
} from './wallet-owner';

/** It counts US dollars, where the choice counts coins. */
async function tap(request: WalletRequest): Promise<object> {
  const body = bodyOf(request, z.object({ amount, command_id: z.nullish(z.string()) }));
  const { rules, openRound } = await request.splice.read();
  const price = amountOf(openRound.payload.amuletPrice);
  const choice = exercise(rules, 'AmuletRules_DevNet_Tap', {
    receiver: request.owner,
    amount: formatAmount((amountOf(body.amount) * ONE + price - 1n) / price),
    openRound: openRound.contractId,
  });
  const { amuletSum } = await submitAsOwner<{ amuletSum: { amulet: string } }>(request, {
    commands: [choice],
    disclose: [rules, openRound],
    commandId: body.command_id ? commandIdFor('tap', body.command_id) : undefined,
  });
  return { contract_id: amuletSum.amulet };
}

async function balance({ splice, validator, owner }: WalletRequest): Promise<object> {
  const round = numberOf((await splice.read()).openRound);
  const holdings = holdingsOf(await validator.ledger.active(owner, COINS), owner, round);
  return {
    round: Number(round),
    effective_unlocked_qty: holdings.total_unlocked_coin,
    effective_locked_qty: holdings.total_locked_coin,
    total_holding_fees: holdings.accumulated_holding_fees_unlocked,
  };
}

async function amulets({ splice, validator, owner }: WalletRequest): Promise<object> {
  const round = numberOf((await splice.read()).openRound);
  const coins = await validator.ledger.active(owner, COINS);
  const position = (contract: Contract, coin: Coin): object[] =>
    coin.owner !== owner
      ? []
      : [
          {
            contract: withState(contract),
            round: Number(round),
            accrued_holding_fee: formatAmount(holdingFee(coin, round)),
            effective_amount: coin.amount.initialAmount,
          },
        ];
  return {
    amulets: coins.all('Amulet').flatMap((each) => position(each, each.payload)),
    locked_amulets: coins
      .all('LockedAmulet')
      .flatMap((each) => position(each, each.payload.amulet)),
  };
}

async function preapprove(request: WalletRequest): Promise<object> {
  const { splice, validator, owner: receiver } = request;
  const inForce = async (): Promise<object | undefined> => {
    const found = (await splice.read('TransferPreapproval')).preapprovalOf(receiver);
    return found && { transfer_preapproval_contract_id: found.contractId };
  };
  const existing = await inForce();
  if (existing) throw new Refusal(409, 'There is a preapproval already.', existing);
  const proposal = { receiver, provider: validator.party, expectedDso: splice.dso };
  await submitAsOwner(request, { commands: [create('TransferPreapprovalProposal', proposal)] });
  await request.settled();
  return (
    (await inForce()) ??
    refuse(429, 'The preapproval is proposed, and not yet accepted. Look it up later.')
  );
}

async function featureOwnApp(request: WalletRequest): Promise<object> {
  const view = await request.splice.read('FeaturedAppRight');
  const existing = view.featuredAppRightOf(request.owner);
  if (existing) return { contract_id: existing.contractId };
  const { featuredAppRightCid } = await submitAsOwner<{ featuredAppRightCid: string }>(request, {
    commands: [exercise(view.rules, 'AmuletRules_DevNet_FeatureApp', { provider: request.owner })],
    disclose: [view.rules],
  });
  return { contract_id: featuredAppRightCid };
}

export const WALLET_ROUTES: Route[] = [
  ...routes('user', {
    async 'GET /v0/wallet/user-status'(request) {
      const { owner, hasWallet } = await standingOf(request);
      const view = await request.splice.read('FeaturedAppRight');
      return {
        party_id: owner,
        user_onboarded: hasWallet,
        user_wallet_installed: hasWallet,
        has_featured_app_right: Boolean(view.featuredAppRightOf(owner)),
      };
    },
  }),
  ...walletRoutes({
    'POST /v0/wallet/tap': tap,
    'GET /v0/wallet/balance': balance,
    'GET /v0/wallet/amulets': amulets,
    'POST /v0/wallet/transfer-preapproval': preapprove,
    'POST /v0/wallet/self-grant-feature-app-right': featureOwnApp,
    'GET /v0/wallet/app-reward-coupons': async (request) => ({
      app_reward_coupons: (await ownContracts(request, 'AppRewardCoupon')).map(contractJson),
    }),
  }),
];
