import { parseJson, toJsonText } from '../../core/base/json';
import type { Network, Participant } from '../../core/client';
import { partyNames } from '../../workflows/commands';
import * as contracts from '../../workflows/contracts';
import { resolveParty } from '../../workflows/parties';
import type { Action, Invocation, Outcome } from '../shared/action';
import { withNetwork } from '../shared/open-network';
import type { OptionsOf } from '../shared/program';
import type * as commands from './commands';
import { changesText, keyText, lifeText, listingText } from './text';

interface Scope {
  network: Network;
  participant: Participant;
  filter: contracts.ContractFilter;
  idOf(reference: string): Promise<string>;
}

function inScope(
  { options, signal }: Invocation<Partial<OptionsOf<typeof commands.list>>>,
  work: (scope: Scope) => Promise<Outcome>,
): Promise<Outcome> {
  return withNetwork(options, async (network) => {
    const task = { signal };
    const party = async (name?: string): Promise<string | undefined> =>
      name && resolveParty(network, name, task);
    const viewAs = await party(options.as);
    const participant = await contracts.participantFor(network, { ...options, viewAs }, task);
    const type = async (kind: 'template' | 'interface'): Promise<string | undefined> =>
      options[kind] && contracts.resolveType(participant, kind, options[kind], task);
    const filter = {
      viewAs,
      party: await party(options.party),
      template: await type('template'),
      interface: await type('interface'),
      text: options.text,
    };
    const idOf = async (reference: string): Promise<string> =>
      (await contracts.resolveContractIds(participant, [reference], task))[0];
    return work({ network, participant, filter, idOf });
  });
}

export const list: Action<typeof commands.list> = (call) =>
  inScope(call, async ({ network, participant, filter }) => {
    const { at: offset, limit } = call.options;
    const json = await contracts.listContracts(participant, { ...filter, offset, limit }, call);
    return { json, text: listingText(network, json) };
  });

export const diff: Action<typeof commands.diff> = (call, from, to) =>
  inScope(call, async ({ network, participant, filter }) => {
    const query = { ...filter, from, to, limit: call.options.limit };
    const json = await contracts.contractChanges(participant, query, { signal: call.signal });
    return { json, text: changesText(network, json) };
  });

export const show: Action<typeof commands.show> = (call, reference) =>
  inScope(call, async ({ network, participant, filter, idOf }) => {
    const json = await contracts.contractLife(participant, await idOf(reference), filter, {
      signal: call.signal,
    });
    return { json, text: lifeText(network, json) };
  });

export const disclose: Action<typeof commands.disclose> = (call, reference) =>
  inScope(call, async ({ participant, filter, idOf }) => {
    const json = await contracts.disclosureOf(participant, await idOf(reference), filter, {
      signal: call.signal,
    });
    return { json, text: toJsonText(json, 2) };
  });

export const key: Action<typeof commands.key> = (call, text) =>
  inScope(call, async ({ participant, filter: { template, viewAs }, idOf }) => {
    const reference = template
      ? { template, key: parseJson(text, 'The key') }
      : { contractId: await idOf(text) };
    const partyOf = await partyNames(participant, call);
    const json = await contracts.keyHistory(participant, reference, {
      signal: call.signal,
      viewAs,
      partyOf,
    });
    return { json, text: keyText(json) };
  });
