import { spawn } from 'node:child_process';
import { shortId } from '../../core/canton/ids';
import type { LocalNetInstance } from '../../networks/kinds/localnet/instance';
import { overviewOf, overviewText, pageToOpen } from '../../networks/kinds/localnet/overview';
import { walletOf, walletsOf } from '../../networks/kinds/localnet/wallets';
import { balances as balancesOf, coinText, tap as tapInto } from '../../workflows/wallet';
import type { Action } from '../shared/action';
import { networkManager, targetOf } from '../shared/open-network';
import { note, table } from '../shared/output';
import type { GlobalOptions } from '../shared/program';
import type * as commands from './commands';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** The one that is named; else the only LocalNet that is not stopped, whatever else runs. */
async function instanceOf(options: GlobalOptions): Promise<LocalNetInstance> {
  const manager = await networkManager();
  const active = options.network
    ? []
    : (await manager.list()).filter(
        ({ kind, spec, state }) => (kind === 'localnet' || spec?.splice) && state !== 'stopped',
      );
  return manager.get(
    await targetOf(manager, options, active.length === 1 ? active[0].name : undefined),
  );
}

export const status: Action<typeof commands.status> = async ({ options }) => {
  const overview = await overviewOf(await instanceOf(options));
  return { json: overview, text: overviewText(overview) };
};

export const open: Action<typeof commands.open> = async ({ options }, name = 'wallet') => {
  const page = await pageToOpen(await instanceOf(options), name, options.participant);
  if (!options.print && !options.json) {
    const [program, ...args] = OPENERS[process.platform] ?? ['xdg-open'];
    spawn(program, [...args, page.url], { detached: true, stdio: 'ignore' })
      .on('error', () => note('No browser could be started; open the address yourself.'))
      .unref();
    if (page.user) note(`Sign in as ${page.user}.`);
  }
  return { json: page, text: page.url };
};

export const balance: Action<typeof commands.balance> = async ({ options, ...task }) => {
  const balances = await balancesOf(
    await walletsOf(await instanceOf(options), options.participant),
    task,
  );
  const rows = balances.map(({ participant, party, unlocked, locked }) => [
    participant,
    coinText(unlocked),
    coinText(locked),
    shortId(party),
  ]);
  return {
    json: { balances },
    text: table([['Participant', 'Unlocked', 'Locked', 'Party'], ...rows]),
  };
};

export const tap: Action<typeof commands.tap> = async ({ options, ...task }, dollars) => {
  const result = await tapInto(
    await walletOf(await instanceOf(options), options.participant),
    dollars,
    task,
  );
  return { json: result, text: `${result.user} now has ${coinText(result.unlocked)}.` };
};
