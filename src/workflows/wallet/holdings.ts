// What parties hold and are offered, of any instrument.
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Network, Participant } from '../../core/client';
import { knownParties } from '../../core/client/known-parties';
import { eventsOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { contractsAt, historyRange } from '../contracts';
import type { Instrument } from '../token-standard';
import { amountOf, unitsOf } from './amounts';
import type { Owner } from './owner';
import { HOLDING, holdingIn, INSTRUCTION, offerIn, type Holding, type Offer } from './views';

export type { Offer };

export const NO_TOKEN_STANDARD = 'NO_TOKEN_STANDARD';

export interface TokenBalance {
  party: string;
  instrument: Instrument;
  free: string;
  locked: string;
}

export interface WalletView {
  balances: TokenBalance[];
  /** Pending, to the party or from it. */
  offers: Offer[];
}

/** What the parties see at an offset, or now; without parties, what any party sees. */
export async function tokenContracts(
  participant: Participant,
  parties: string[] | undefined,
  { offset, ...task }: Task & { offset?: bigint },
): Promise<{ holdings: Holding[]; offers: Offer[] }> {
  const at = offset ?? (await historyRange(participant, task)).end;
  const format = eventsOf(parties, { interfaces: [HOLDING, INSTRUCTION] });
  const [holdings, offers]: [Holding[], Offer[]] = [[], []];
  try {
    for await (const { event, inFlight } of contractsAt(participant, format, at, task)) {
      if (inFlight) continue;
      const [holding, offer] = [holdingIn(event), offerIn(event)];
      if (holding) holdings.push(holding);
      if (offer) offers.push(offer);
    }
  } catch (error) {
    if (!isRpcError(error) || error.errorId !== 'PACKAGE_NAMES_NOT_FOUND') throw error;
    throw new WorkbenchError(`${participant.name} does not have the token standard's packages.`, {
      code: NO_TOKEN_STANDARD,
      wayOut: 'Start a network with Canton Coin: `up --splice`.',
    });
  }
  return { holdings, offers };
}

/** The sums by owner and instrument. */
export function balancesOf(holdings: Iterable<Holding>): TokenBalance[] {
  const sums = new Map<string, TokenBalance>();
  const none = amountOf(0n);
  for (const { owner: party, instrument, amount, locked } of holdings) {
    const key = JSON.stringify([party, instrument.id, instrument.admin]);
    const sum = sums.get(key) ?? { party, instrument, free: none, locked: none };
    const part = locked ? 'locked' : 'free';
    sums.set(key, { ...sum, [part]: amountOf(unitsOf(sum[part]) + unitsOf(amount)) });
  }
  return [...sums].sort(([a], [b]) => a.localeCompare(b)).map(([, sum]) => sum);
}

export async function readWallet(
  { party, participant }: Owner,
  task: Task = {},
): Promise<WalletView> {
  const { holdings, offers } = await tokenContracts(participant, [party], task);
  return {
    balances: balancesOf(holdings.filter(({ owner }) => owner === party)),
    offers: offers.filter(({ sender, receiver }) => sender === party || receiver === party),
  };
}

/** Of each party that is hosted on the network, and that the user may read as. */
export async function allBalances(network: Network, task: Task = {}): Promise<TokenBalance[]> {
  const read = async (participant: Participant): Promise<Holding[]> => {
    const readable = await readableParties(participant, task);
    const own = new Set(
      readable ??
        (await knownParties(participant, task)).flatMap(({ party, hosted }) =>
          hosted ? party : [],
        ),
    );
    const { holdings } = await tokenContracts(participant, readable, task);
    return holdings.filter(({ owner }) => own.has(owner));
  };
  const all = (await Promise.all(network.participants.map(read))).flat();
  // A party may have several hosts.
  return balancesOf(new Map(all.map((each) => [each.contractId, each])).values());
}
