import { spawn } from 'node:child_process';
import { shortId } from '../../core/canton/ids';
import { overviewOf, overviewText, pageToOpen } from '../../networks/kinds/localnet/overview';
import type { LocalNetInstance } from '../../networks/kinds/localnet/instance';
import { walletOf, walletsOf } from '../../networks/kinds/localnet/wallets';
import { balances as balancesOf, coinText, tap as tapInto } from '../../workflows/wallet';
import type { GlobalOptions, Invocation, Outcome } from '../shared/action';
import { targetOf } from '../networks/settings';
import { networkManager, type ParticipantOptions } from '../shared/open-network';
import { note, table } from '../shared/output';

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
        ({ kind, state }) => kind === 'localnet' && state !== 'stopped',
      );
  return manager.get(
    await targetOf(manager, options, active.length === 1 ? active[0].name : undefined),
  );
}

export async function status({ options }: Invocation<object>): Promise<Outcome> {
  const overview = await overviewOf(await instanceOf(options));
  return { json: overview, text: overviewText(overview) };
}

export async function open(
  { options }: Invocation<ParticipantOptions & { print?: boolean }>,
  name = 'wallet',
): Promise<Outcome> {
  const page = await pageToOpen(await instanceOf(options), name, options.participant);
  if (!options.print && !options.json) {
    const [program, ...args] = OPENERS[process.platform] ?? ['xdg-open'];
    spawn(program, [...args, page.url], { detached: true, stdio: 'ignore' })
      .on('error', () => note('No browser could be started; open the address yourself.'))
      .unref();
    if (page.user) note(`Sign in as ${page.user}.`);
  }
  return { json: page, text: page.url };
}

export async function balance({
  options,
  ...task
}: Invocation<ParticipantOptions>): Promise<Outcome> {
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
}

export async function tap(
  { options, ...task }: Invocation<ParticipantOptions>,
  dollars: string,
): Promise<Outcome> {
  const result = await tapInto(
    await walletOf(await instanceOf(options), options.participant),
    dollars,
    task,
  );
  return { json: result, text: `${result.user} now has ${coinText(result.unlocked)}.` };
}
