import type { OnboardingProtocol } from '../../../webview/parties/protocol';
import { fromHex } from '../../core/base/bytes';
import { MAX_SIGNATURE_FILE_BYTES, PrivateKey } from '../../core/crypto';
import { readInput, writeOutput } from '../../core/base/files';
import { hintOf } from '../../core/canton/ids';
import * as parties from '../../workflows/parties';
import type { Handlers, Panel } from '../workbench/panel';
import type { Workbench } from '../workbench/workbench';
import { askFileToOpen, askFileToSave } from './dialogs';
import { askToExportKey, askToImportKey } from './key-dialogs';
import { keyStoreOf } from './key-store';

export default function onboardingPanel(
  panel: Panel<OnboardingProtocol>,
  workbench: Workbench,
): Handlers<OnboardingProtocol> {
  const keys = keyStoreOf(workbench);
  const context = async (): Promise<parties.PartyContext> => ({
    network: await workbench.network(),
    keys,
  });
  const secret = (): boolean => workbench.networks.current?.endpoints?.shared ?? false;

  async function changing<Result>(work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } finally {
      panel.emit('changed');
    }
  }

  // A party may come into force through someone else's approval, seen only on a later review.
  const unfinished = new Set<string>();
  function watched(review: parties.ChangeReview): parties.ChangeReview {
    if (review.stage !== 'done') unfinished.add(review.id);
    else if (unfinished.delete(review.id))
      workbench.events.emit('partyOnboarded', { party: review.partyId });
    return review;
  }

  return {
    async keys() {
      const unreadable: string[] = [];
      const all = await keys.list((error) => unreadable.push(`${error.message} ${error.wayOut}`));
      return { keys: all, unreadable };
    },
    newKey: ({ name, curve }) =>
      changing(keys.save(PrivateKey.generate(curve), name, { secret: secret() })),
    importKey: () => changing(askToImportKey(keys, secret())),
    exportKey: async (fingerprint) => askToExportKey(keys, await keys.get(fingerprint)),
    async deleteKey(fingerprint) {
      const key = await keys.get(fingerprint);
      const detail = await parties.lossOfKey(await context().catch(() => ({ keys })), key);
      await workbench.confirm(`Delete the key ${key.name}?`, detail, 'Delete');
      await changing(keys.remove(key));
    },

    plan: async (request, task) =>
      watched(await changing(parties.planOnboarding(await context(), request, task))),
    planKeys: async (request, task) =>
      watched(await changing(parties.planKeyChange(await context(), request, task))),
    pending: async () => parties.pendingChanges(await context()),
    review: async (id, task) => watched(await parties.reviewChange(await context(), id, task)),
    advance: async ({ id, approvers }, task) =>
      watched(await parties.advanceChange(await context(), id, { ...task, approvers })),
    async addSignature({ id, text }, task) {
      const signature =
        text ?? (await readInput(await askFileToOpen('Add a signature'), MAX_SIGNATURE_FILE_BYTES));
      await parties.addChangeSignature(await context(), id, signature);
      return parties.reviewChange(await context(), id, task);
    },
    async saveHash(hash) {
      await writeOutput(
        await askFileToSave('Save the hash', `${hash.slice(0, 16)}.hash`),
        fromHex(hash),
      );
    },
    discard: async (id) => parties.discardChange(await context(), id),
    async allocate({ hint, participant, synchronizer }, task) {
      const network = await workbench.network();
      const synchronizerId = synchronizer && network.synchronizer(synchronizer).id;
      const party = await parties.allocateLocalParty(network.participant(participant), hint, {
        ...task,
        synchronizerId,
      });
      workbench.events.emit('localPartyAllocated');
      return party;
    },

    parties: async (_none, task) => parties.listParties(await context(), task),
    hostingRequests: async (_none, task) =>
      parties.hostingRequests(await workbench.network(), task),
    topology: async (party, task) => parties.partyTopology(await context(), party, task),
    async approve({ party, participant, ...proposal }, task) {
      const network = await workbench.network();
      const detail = `${participant} will store the party's contracts, and hosting is hard to take back.`;
      await workbench.confirm(`Let ${participant} host ${hintOf(party)}?`, detail, 'Approve');
      await changing(
        parties.approveHosting(network, network.participant(participant), party, {
          ...task,
          ...proposal,
        }),
      );
      workbench.events.emit('hostingApproved');
    },
  };
}
