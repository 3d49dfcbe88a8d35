import * as vscode from 'vscode';
import type { ParticipantTarget } from '../../../webview/shared/commands';
import { WorkbenchError } from '../../core/base/errors';
import { shortId } from '../../core/canton/ids';
import {
  overviewOf,
  overviewText,
  pageToOpen,
  runningLayout,
} from '../../networks/kinds/localnet/overview';
import type { LocalNetInstance } from '../../networks/kinds/localnet/instance';
import { LOCALNET_PARTICIPANTS } from '../../splice/ledger/localnet';
import { walletOf, walletsOf } from '../../networks/kinds/localnet/wallets';
import { AMOUNT_RULE, balances, coinText, isAmount, tap } from '../../workflows/wallet';
import { ask, pick } from '../networks/choose';
import { plainText, type Workbench } from '../workbench/workbench';
import { runCommand } from '../workbench/run-command';

/** The row's; else the network in use, or another LocalNet that runs. */
async function instanceOf(
  { networks }: Workbench,
  row?: ParticipantTarget,
): Promise<LocalNetInstance> {
  await networks.known();
  const localnet = [networks.current, ...networks.all].find(
    (each) => (each?.kind === 'localnet' || each?.spec?.splice) && each.state !== 'stopped',
  );
  const name = row?.network ?? localnet?.name;
  if (name !== undefined) return (await networks.manager()).get(name);
  throw new WorkbenchError('No Splice LocalNet is running.', {
    wayOut: 'Run "Attach to Running LocalNet", or "New Network" to run one.',
  });
}

async function participantOf(
  instance: LocalNetInstance,
  title: string,
  row?: ParticipantTarget,
): Promise<string> {
  if (row?.participant) return row.participant;
  const names = instance.spec.splice
    ? LOCALNET_PARTICIPANTS
    : (await runningLayout(instance)).participants.map(({ name }) => name);
  const items = names.map((label) => ({ label }));
  return (items.length === 1 ? items[0] : await pick(title, items, 'Whose wallet?')).label;
}

export async function attach({ networks }: Workbench): Promise<void> {
  await networks.known();
  const known = networks.all.find(({ kind, attached }) => kind === 'localnet' && attached);
  let network = known?.name ?? 'localnet';
  if (!known) {
    const taken = networks.all.map(({ name }) => name.toLowerCase());
    for (let number = 2; taken.includes(network); number++) network = `localnet-${number}`;
    await (await networks.manager()).define(network, { kind: 'localnet' });
  }
  await runCommand('canton.startNetwork', { network });
}

async function openPage(
  instance: LocalNetInstance,
  name: string,
  participant?: string,
): Promise<void> {
  const { url, user } = await pageToOpen(instance, name, participant);
  if (user) vscode.window.setStatusBarMessage(plainText(`Sign in as ${user}`), 30_000);
  await vscode.env.openExternal(vscode.Uri.parse(url));
}

export async function openWallet(workbench: Workbench, row?: ParticipantTarget): Promise<void> {
  const instance = await instanceOf(workbench, row);
  await openPage(instance, 'wallet', await participantOf(instance, 'Open Wallet', row));
}

export async function openScan(workbench: Workbench, row?: ParticipantTarget): Promise<void> {
  await openPage(await instanceOf(workbench, row), 'scan');
}

export async function tapCoin(workbench: Workbench, row?: ParticipantTarget): Promise<void> {
  const title = 'Tap Canton Coin';
  const instance = await instanceOf(workbench, row);
  const participant = await participantOf(instance, title, row);
  const dollars = await ask({
    title,
    prompt: `How many dollars' worth goes into the wallet of ${participant}?`,
    value: '100',
    validateInput: (text) => (isAmount(text.trim()) ? undefined : AMOUNT_RULE),
  });
  const { user, unlocked } = await workbench.progress(title, async (task) =>
    tap(await walletOf(instance, participant), dollars, task),
  );
  void vscode.window.showInformationMessage(plainText(`${user} now has ${coinText(unlocked)}.`));
}

export async function showCoin(workbench: Workbench, row?: ParticipantTarget): Promise<void> {
  const instance = await instanceOf(workbench, row);
  const all = await workbench.progress('Reading the wallets', async (task) =>
    balances(await walletsOf(instance), task),
  );
  const items = all.map(({ participant, party, unlocked, locked }) => ({
    label: participant,
    description:
      coinText(unlocked) + (/[1-9]/.test(locked) ? `, and ${coinText(locked)} locked` : ''),
    detail: shortId(party),
  }));
  const { label } = await pick('Canton Coin', items, 'Choose a wallet to tap more into it.');
  await tapCoin(workbench, { network: instance.spec.name, participant: label });
}

let healthChannel: vscode.OutputChannel | undefined;

export async function showHealth(workbench: Workbench, row?: ParticipantTarget): Promise<void> {
  const instance = await instanceOf(workbench, row);
  const overview = await workbench.progress('Asking Docker', () => overviewOf(instance));
  healthChannel ??= workbench.own(vscode.window.createOutputChannel('Canton LocalNet'));
  healthChannel.replace(
    `${instance.spec.name}, at ${new Date().toLocaleTimeString()}\n${overviewText(overview)}\n`,
  );
  healthChannel.show(true);
}
