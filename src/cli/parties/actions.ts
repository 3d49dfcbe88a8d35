import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fromHex } from '../../core/base/bytes';
import { inputError } from '../../core/base/errors';
import { readInput, writeOutput } from '../../core/base/files';
import { hintOf } from '../../core/canton/ids';
import { MAX_SIGNATURE_FILE_BYTES } from '../../core/crypto';
import * as parties from '../../workflows/parties';
import { lendingKeys, openKeyStore, resolveAll, storingKeys } from '../keys/key-input';
import type { Action, Invocation, Outcome } from '../shared/action';
import { withNetwork, withParticipant } from '../shared/open-network';
import { note, table } from '../shared/output';
import type { GlobalOptions, OptionsOf } from '../shared/program';
import type * as commands from './commands';
import { reviewText, topologyText } from './text';

const withContext = (
  options: GlobalOptions,
  work: (context: parties.PartyContext) => Promise<Outcome>,
): Promise<Outcome> => withNetwork(options, (network) => work({ network, keys: openKeyStore() }));

/** A change that still waits exits with 1, so that a script does not use a party that is not there. */
const outcomeOf = (review: parties.ChangeReview, onlyReviewed = false): Outcome => ({
  json: review,
  text: reviewText(review),
  ok: onlyReviewed || review.stage === 'done',
});

async function carryOut(
  context: parties.PartyContext,
  plan: parties.ChangeReview,
  { options, ...task }: Invocation<Pick<OptionsOf<typeof commands.onboard>, 'review' | 'approve'>>,
): Promise<Outcome> {
  for (const fingerprint of new Set(plan.signatures.map((each) => each.fingerprint))) {
    const stored = await context.keys.find(fingerprint);
    if (!context.network.endpoints.shared || stored?.storage !== 'file') continue;
    note(`The key ${stored.name} lies in a file. Only the editor can keep it in secret storage.`);
  }
  if (options.review) return outcomeOf(plan, true);
  return outcomeOf(
    await parties.advanceChange(context, plan.id, { ...task, approvers: options.approve }),
  );
}

export const onboard: Action<typeof commands.onboard> = (invocation, hint) => {
  const { options, ...task } = invocation;
  parties.checkHint(hint);
  return withContext(options, async (context) => {
    const { network } = context;
    const resolve = storingKeys(context, parties.keyNameFor(network, hint), options);
    const observers = options.observer ?? [];
    const named = [...(options.participant ? [options.participant] : []), ...(options.host ?? [])];
    const confirmers = named.length > 0 ? [...new Set(named)] : [network.participant().name];
    const request: parties.OnboardingRequest = {
      hint,
      route: options.route,
      synchronizer: options.synchronizer,
      hosts: [
        ...confirmers.map((participant) => ({ participant, permission: 'confirmation' as const })),
        ...observers.map((participant) => ({ participant, permission: 'observation' as const })),
      ],
      confirmationThreshold: options.threshold,
      keys: await resolveAll(resolve, options.key),
      curve: options.curve,
      keyThreshold: options.keyThreshold,
      namespaceKey: options.namespaceKey && (await resolve(options.namespaceKey)),
      signing: options.signing,
    };
    return carryOut(context, await parties.planOnboarding(context, request, task), invocation);
  });
};

export const rotate: Action<typeof commands.rotate> = (invocation, reference) => {
  const { options, ...task } = invocation;
  return withContext(options, async (context) => {
    const party = await parties.resolveParty(context.network, reference, task);
    const resolve = storingKeys(
      context,
      parties.keyNameFor(context.network, hintOf(party)),
      options,
    );
    const lend = lendingKeys(context.keys, options);
    await resolveAll(lend, options.key);
    // A key that is not stored here can be removed by its fingerprint.
    const remove = await resolveAll(
      async (key) => (existsSync(key) ? lend(key) : key),
      options.remove,
    );
    const { synchronizer, keyThreshold: threshold, curve, signing } = options;
    const add = await resolveAll(resolve, options.add);
    const request = { party, synchronizer, add, remove, threshold, curve, signing };
    return carryOut(context, await parties.planKeyChange(context, request, task), invocation);
  });
};

export const resume: Action<typeof commands.resume> = ({ options, ...task }, reference) => {
  return withContext(options, async (context) => {
    await resolveAll(lendingKeys(context.keys, options), options.key);
    for (const file of options.signature ?? []) {
      await parties.addChangeSignature(
        context,
        reference,
        await readInput(file, MAX_SIGNATURE_FILE_BYTES),
      );
    }
    return outcomeOf(
      await parties.advanceChange(context, reference, { ...task, approvers: options.approve }),
    );
  });
};

export const review: Action<typeof commands.review> = ({ options, ...task }, reference) => {
  return withContext(options, async (context) => {
    const found = await parties.reviewChange(context, reference, task);
    const hashFiles: { fingerprint: string; file: string }[] = [];
    for (const { fingerprint, name, hash, signed } of found.signatures) {
      if (signed || !options.exportHashes) continue;
      const file = join(options.exportHashes, `${hash.slice(0, 16)}.hash`);
      await writeOutput(file, fromHex(hash));
      hashFiles.push({ fingerprint, file });
      note(`Sign ${file} with the key ${name ?? fingerprint}`);
    }
    return { ...outcomeOf(found, true), json: { ...found, hashFiles } };
  });
};

export const pending: Action<typeof commands.pending> = ({ options, ...task }) => {
  return withContext(options, async (context) => {
    const changes = await parties.pendingChanges(context);
    const rows = changes.map((c) => [c.id, c.purpose, c.synchronizer, c.partyId]);
    const proposals = await parties.hostingRequests(context.network, task);
    const asked = proposals.map((each) => [each.participant, each.synchronizer, each.party]);
    const tables = [
      [['ID', 'CHANGE', 'SYNCHRONIZER', 'PARTY'], ...rows],
      [['ASKED TO HOST', 'SYNCHRONIZER', 'PARTY'], ...asked],
    ].flatMap((lines) => (lines.length > 1 ? table(lines) : []));
    return { json: { changes, proposals }, text: tables.join('\n\n') || 'Nothing is under way.' };
  });
};

export const discard: Action<typeof commands.discard> = ({ options }, reference) => {
  return withContext(options, async (context) => {
    await parties.discardChange(context, reference);
    return { json: { discarded: reference }, text: 'Discarded. Its keys are kept.' };
  });
};

export const allocate: Action<typeof commands.allocate> = ({ options, ...task }, hint) => {
  return withParticipant(options, async (participant, network) => {
    const synchronizerId = options.synchronizer && network.synchronizer(options.synchronizer).id;
    const partyId = await parties.allocateLocalParty(participant, hint, {
      ...task,
      synchronizerId,
    });
    return { json: { partyId }, text: partyId };
  });
};

export const list: Action<typeof commands.list> = ({ options, ...task }) => {
  return withContext(options, async (context) => {
    const all = await parties.listParties(context, task);
    const rows = all.map(({ party, hosts, external, canSign }) => [
      party,
      !external ? 'local' : canSign ? 'external, key here' : 'external',
      hosts.join(', '),
    ]);
    return { json: { parties: all }, text: table([['PARTY', 'KIND', 'HOSTS'], ...rows]) };
  });
};

export const show: Action<typeof commands.show> = ({ options, ...task }, reference) => {
  return withContext(options, async (context) => {
    const partyId = await parties.resolveParty(context.network, reference, task);
    const { synchronizer } = options;
    const topology = await parties.partyTopology(context, partyId, { ...task, synchronizer });
    return { json: { partyId, topology }, text: topology.map(topologyText).join('\n') };
  });
};

export const approve: Action<typeof commands.approve> = ({ options, ...task }, partyId) => {
  if (!partyId.includes('::')) {
    throw inputError(
      `"${partyId}" is not a whole party id, and anyone can propose a party of that name.`,
      'Ask its owner for the id; `party pending` shows it to them.',
    );
  }
  return withParticipant(options, async (participant, network) => {
    const { synchronizer, hash } = options;
    await parties.approveHosting(network, participant, partyId, { ...task, synchronizer, hash });
    return {
      json: { partyId, participant: participant.name },
      text: `${participant.name} has approved hosting ${partyId}`,
    };
  });
};
