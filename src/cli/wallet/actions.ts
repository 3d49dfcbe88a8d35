import { inputError } from '../../core/base/errors';
import { writeOutput } from '../../core/base/files';
import { parseSpan } from '../../core/base/time';
import { hintOf } from '../../core/canton/ids';
import * as transactions from '../../workflows/transactions';
import * as wallet from '../../workflows/wallet';
import { openKeyStore } from '../keys/key-input';
import { confirm, type Action, type Invocation, type Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import { note } from '../shared/output';
import type { OptionsOf } from '../shared/program';
import { summaryText } from '../transactions/text';
import type * as commands from './commands';
import { balancesText, historyText, offersText } from './text';

type Sending = Invocation<OptionsOf<typeof commands.tap>>;

const asOwner = (
  { options, ...task }: Invocation<OptionsOf<typeof commands.offers>>,
  party: string,
  work: (owner: wallet.Owner) => Promise<Outcome>,
): Promise<Outcome> =>
  withNetwork(options, async (network) =>
    work(await wallet.ownerOf(network, party, { ...task, participant: options.participant })),
  );

function committed(
  { updateId, offset }: { updateId: string; offset: string },
  done: string,
): Outcome {
  return { json: { updateId, offset, summary: done }, text: `${done}\nTransaction ${updateId}` };
}

/** `done` is said where the transaction holds no transfer to put in words. */
function send(
  invocation: Sending,
  party: string,
  plan: (owner: wallet.Owner) => Promise<wallet.Plan>,
  done?: string,
): Promise<Outcome> {
  const { options, ...task } = invocation;
  return asOwner(invocation, party, async (owner) => {
    if (options.out && !owner.external) {
      throw inputError(
        `${hintOf(owner.party)} is a local party, so there is nothing to sign.`,
        'Leave out --out.',
      );
    }
    const sent = await wallet.sendPlan(await plan(owner), task);
    if ('committed' in sent)
      return committed(sent.committed, sent.committed.summary ?? done ?? 'Done.');

    const { network, name } = owner.participant;
    const inspection = await transactions.inspectOn(network, sent.prepared, task);
    note(summaryText(inspection));
    if (options.out) {
      await writeOutput(options.out, transactions.writePrepared(sent.prepared));
      return { json: { file: options.out, hash: inspection.hash }, text: `Wrote ${options.out}` };
    }
    if (process.stdin.isTTY) await confirm('This hash will be signed.', options.yes);
    const context = { network, keys: openKeyStore() };
    const signed = await transactions.signPrepared(context, sent.prepared, task);
    return committed(
      await transactions.executePrepared(context, signed, { participant: name }, task),
      done ?? inspection.summary[0],
    );
  });
}

export const balance: Action<typeof commands.balance> = (invocation, party) => {
  const shown = (balances: wallet.TokenBalance[]): Outcome => ({
    json: { balances },
    text: balancesText(balances),
  });
  return party === undefined
    ? withNetwork(invocation.options, async (network) =>
        shown(await wallet.allBalances(network, invocation)),
      )
    : asOwner(invocation, party, async (owner) =>
        shown((await wallet.readWallet(owner, invocation)).balances),
      );
};

export const offers: Action<typeof commands.offers> = (invocation, party) =>
  asOwner(invocation, party, async (owner) => {
    const { offers } = await wallet.readWallet(owner, invocation);
    return { json: { offers }, text: offersText(offers) };
  });

export const history: Action<typeof commands.history> = (invocation, party) =>
  asOwner(invocation, party, async (owner) => {
    const history = await wallet.walletHistory(owner, invocation.options.limit, invocation);
    return { json: history, text: historyText(history) };
  });

export const tap: Action<typeof commands.tap> = (invocation, party, amount) =>
  send(
    invocation,
    party,
    (owner) => wallet.planTap(owner, amount, invocation),
    `Tapped ${amount} Amulet.`,
  );

export const transfer: Action<typeof commands.transfer> = (invocation, from, to, amount) => {
  const { instrument, reason, registry, validFor: span } = invocation.options;
  const validFor = span === undefined ? undefined : parseSpan(span);
  const request = { to, amount, instrument, reason, registry, validFor };
  return send(invocation, from, (owner) => wallet.planTransfer(owner, request, invocation));
};

const answering =
  (answer: wallet.Answer): Action<typeof commands.accept> =>
  (invocation, party, offer) => {
    const request = { answer, offer, registry: invocation.options.registry };
    return send(invocation, party, (owner) => wallet.planAnswer(owner, request, invocation));
  };

export const accept = answering('accept');
export const reject = answering('reject');
export const withdraw = answering('withdraw');

export const preapprove: Action<typeof commands.preapprove> = (invocation, party) =>
  invocation.options.cancel
    ? send(
        invocation,
        party,
        (owner) => wallet.planPreapprovalEnd(owner, invocation),
        'The preapproval has ended.',
      )
    : send(
        invocation,
        party,
        (owner) => wallet.planPreapproval(owner, invocation),
        'Proposed. The preapproval is in force once the validator has accepted it.',
      );
