// A wallet's transfers and allocations, through the token standard.
import * as z from 'zod/mini';
import { formatInstant } from '../../core/base/time';
import { bodyOf, int64, party, refuse } from '../http/route';
import { valueOfCoin } from '../ledger/amounts';
import { exercise } from '../ledger/commands';
import { idsOf, type Contract } from '../ledger/contracts';
import type { Interface } from '../ledger/templates';
import { MAX_INPUTS } from '../setup/amulet-config';
import {
  baseContext,
  lockedCoinContext,
  transferContext,
  type ChoiceContext,
} from './choice-context';
import { contractJson } from './contract-json';
import { INSTRUMENT } from './registry';
import {
  amount,
  commandIdFor,
  ownContracts,
  submitAsOwner,
  walletRoutes,
  type WalletRequest,
} from './wallet-owner';

type Values = Record<string, string>;

/** The token standard's results have these fields, some more and some fewer. */
interface Result {
  output: { tag: string; value: Record<string, unknown> };
  senderChangeCids: string[];
  senderHoldingCids: string[];
  meta: { values: Values };
}

const metadata = (values?: Values | null): object => ({ values: values ?? {} });

const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

const resultJson = ({ output, senderChangeCids, meta }: Result): object => ({
  output: Object.fromEntries(
    Object.entries(output.value).map(([name, value]) => [snakeCase(name), value]),
  ),
  sender_change_cids: senderChangeCids,
  meta: meta.values,
});

interface StandardChoice {
  on: Contract;
  via: Interface;
  name: string;
  context: ChoiceContext;
  argument?: object;
  commandId?: string;
}

function choose(
  request: WalletRequest,
  { on, via, name, context, argument, commandId }: StandardChoice,
): Promise<Result> {
  const extraArgs = { context: context.data, meta: metadata() };
  const commands = [exercise(on, `${via}_${name}`, { ...argument, extraArgs }, via)];
  return submitAsOwner(request, { commands, disclose: context.disclosed, commandId });
}

const turns = new Map<string, Promise<unknown>>();

/** Gives `spend` the largest coins. One party's spendings take turns, or they would pick the same. */
function spending(
  request: WalletRequest,
  spend: (coins: string[]) => Promise<Result>,
): Promise<Result> {
  const run = async (): Promise<Result> => {
    const coins = await ownContracts(request, 'Amulet');
    coins.sort((a, b) => Number(valueOfCoin(b.payload) - valueOfCoin(a.payload)));
    return spend(idsOf(coins.slice(0, MAX_INPUTS)));
  };
  const { owner } = request;
  const turn = (turns.get(owner) ?? Promise.resolve()).then(run, run);
  turns.set(owner, turn);
  return turn.finally(() => turns.get(owner) === turn && turns.delete(owner));
}

const transferRequest = z.object({
  receiver_party_id: party,
  amount,
  description: z.string(),
  expires_at: int64,
  tracking_id: z.string(),
});

async function transfer(request: WalletRequest): Promise<object> {
  const { splice, owner: sender } = request;
  const { receiver_party_id: receiver, ...body } = bodyOf(request, transferRequest);
  const view = await splice.read('TransferPreapproval', 'FeaturedAppRight');
  const terms = {
    sender,
    receiver,
    amount: body.amount,
    instrumentId: { admin: splice.dso, id: INSTRUMENT.id },
    requestedAt: formatInstant(view.now),
    executeBefore: formatInstant(body.expires_at),
    meta: metadata({ 'splice.lfdecentralizedtrust.org/reason': body.description }),
  };
  const result = await spending(request, (inputHoldingCids) =>
    choose(request, {
      on: view.factory,
      via: 'TransferFactory',
      name: 'Transfer',
      context: transferContext(view, sender, receiver).context,
      argument: { expectedAdmin: splice.dso, transfer: { ...terms, inputHoldingCids } },
      commandId: commandIdFor('transfer', body.tracking_id),
    }),
  );
  return resultJson(result);
}

const meta = z.nullish(z.record(z.string(), z.string()));

const allocationRequest = z.object({
  settlement: z.object({
    executor: party,
    settlement_ref: z.object({ id: z.string(), cid: z.nullish(z.string()) }),
    requested_at: int64,
    allocate_before: int64,
    settle_before: int64,
    meta,
  }),
  transfer_leg_id: z.string(),
  transfer_leg: z.object({ receiver: party, amount, meta }),
});

async function allocate(request: WalletRequest): Promise<object> {
  const { splice, owner: sender } = request;
  const {
    settlement,
    transfer_leg: leg,
    transfer_leg_id: transferLegId,
  } = bodyOf(request, allocationRequest);
  const { executor, settlement_ref: settlementRef } = settlement;
  const view = await splice.read();
  const allocation = {
    settlement: {
      executor,
      settlementRef,
      requestedAt: formatInstant(settlement.requested_at),
      allocateBefore: formatInstant(settlement.allocate_before),
      settleBefore: formatInstant(settlement.settle_before),
      meta: metadata(settlement.meta),
    },
    transferLegId,
    transferLeg: {
      ...leg,
      sender,
      instrumentId: { admin: splice.dso, id: INSTRUMENT.id },
      meta: metadata(leg.meta),
    },
  };
  const requestedAt = formatInstant(view.now);
  const result = await spending(request, (inputHoldingCids) =>
    choose(request, {
      on: view.factory,
      via: 'AllocationFactory',
      name: 'Allocate',
      context: baseContext(view).disclose(view.factory),
      argument: { expectedAdmin: splice.dso, allocation, requestedAt, inputHoldingCids },
      commandId: commandIdFor('allocate', executor, settlementRef, transferLegId),
    }),
  );
  return resultJson(result);
}

async function answerPending(
  request: WalletRequest,
  template: 'AmuletTransferInstruction' | 'AmuletAllocation',
  name: 'Accept' | 'Reject' | 'Withdraw',
): Promise<Result> {
  const on =
    (await ownContracts(request, template)).find(
      ({ contractId }) => contractId === request.inPath,
    ) ?? refuse(404, `${template} '${request.inPath}' not found.`);
  const view = await request.splice.read('LockedAmulet');
  const context = lockedCoinContext(view, on, { movesTheCoin: name === 'Accept' });
  const via = template === 'AmuletAllocation' ? 'Allocation' : 'TransferInstruction';
  return choose(request, { on, via, name, context });
}

const answerOffer = (name: 'Accept' | 'Reject' | 'Withdraw') => async (request: WalletRequest) =>
  resultJson(await answerPending(request, 'AmuletTransferInstruction', name));

export const WALLET_TRANSFER_ROUTES = walletRoutes({
  'POST /v0/wallet/token-standard/transfers': transfer,
  'GET /v0/wallet/token-standard/transfers': async (request) => ({
    transfers: (await ownContracts(request, 'AmuletTransferInstruction')).map(contractJson),
  }),
  'POST /v0/wallet/token-standard/transfers/{}/accept': answerOffer('Accept'),
  'POST /v0/wallet/token-standard/transfers/{}/reject': answerOffer('Reject'),
  'POST /v0/wallet/token-standard/transfers/{}/withdraw': answerOffer('Withdraw'),
  'POST /v0/allocations': allocate,
  async 'GET /v0/allocations'(request) {
    const found = await ownContracts(request, 'AmuletAllocation', 'AmuletAllocationV2');
    return { allocations: found.map((each) => ({ contract: contractJson(each) })) };
  },
  async 'POST /v0/allocations/{}/withdraw'(request) {
    const result = await answerPending(request, 'AmuletAllocation', 'Withdraw');
    return { sender_holding_cids: result.senderHoldingCids, meta: result.meta.values };
  },
});
