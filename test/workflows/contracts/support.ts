import { create } from '@bufbuild/protobuf';
import { CommandSchema, StateService, type Command } from '#proto/ledger';
import { PartyManagementService } from '#proto/ledger-admin';
import assert from 'node:assert/strict';
import type { Network, Participant } from '../../../src/core/client';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { composeCommand, uploadDar, type CommandInput } from '../../../src/workflows/packages';
import { submit } from '../../../src/workflows/transactions/submit';
import { allNodes, transactionView } from '../../../src/workflows/trees/transaction-view';
import { eventually } from '../../support/eventually';

export const NOTE = '#operate-notes:Notes:Note';
export const TAG = '#operate-notes:Notes:Tag';
export const TITLED = '#operate-notes:Notes:Titled';

/** A note has a key and an interface; a tag has neither. */
export function notesDar() {
  const pkg = new PackageBuilder({ name: 'operate-notes', lfVersion: '2.3' });
  const module = pkg.module('Notes');
  const view = module.record('TitledView', { heading: t.text });
  const titled = module.interface('Titled', { view });
  const key = module.record('NoteKey', { owner: t.party, title: t.text });
  const note = module.template('Note', {
    fields: { owner: t.party, reader: t.party, title: t.text, body: t.text },
    signatories: (it) => e.get(it, 'owner'),
    observers: (it) => e.get(it, 'reader'),
    key: {
      of: (it) => e.record(key, { owner: e.get(it, 'owner'), title: e.get(it, 'title') }),
      maintainers: (it) => e.get(it, 'owner'),
    },
  });
  note.implement(titled, { view: (it) => e.record(view, { heading: e.get(it, 'title') }) });
  note.choice('Edit', {
    fields: { text: t.text },
    returns: t.contractId(note),
    controllers: ({ contract }) => e.get(contract, 'owner'),
    body: ({ contract, arg }) => e.create(e.set(contract, { body: e.get(arg, 'text') })),
  });
  module.template('Tag', {
    fields: { owner: t.party, label: t.text },
    signatories: (it) => e.get(it, 'owner'),
  });
  return pkg.build().bytes;
}

function createTag(owner: string, label: string) {
  const [packageId, moduleName, entityName] = TAG.split(':');
  const fields = [
    { value: { sum: { case: 'party' as const, value: owner } } },
    { value: { sum: { case: 'text' as const, value: label } } },
  ];
  const value = { templateId: { packageId, moduleName, entityName }, createArguments: { fields } };
  return create(CommandSchema, { command: { case: 'create', value } });
}

export const ledgerEnd = async (participant: Participant) =>
  (await participant.ledger.service(StateService).getLedgerEnd({})).offset;

/** Alice is on the first participant and Bob on the second, each on every synchronizer. */
export async function setUpNotes(network: Network, hints = ['alice', 'bob']) {
  const [one, two] = network.participants;
  await uploadDar(network.participants, notesDar());
  const [alice, bob] = await Promise.all(
    [one, two].map(async (host, at) => {
      let party = '';
      for (const { id: synchronizerId } of network.synchronizers) {
        const { partyDetails } = await host.ledger
          .service(PartyManagementService)
          .allocateParty({ partyIdHint: hints[at], synchronizerId });
        party = partyDetails!.party;
      }
      return party;
    }),
  );
  await eventually(async () => {
    const { connectedSynchronizers } = await one.ledger
      .service(StateService)
      .getConnectedSynchronizers({ party: alice });
    assert.equal(connectedSynchronizers.length, network.synchronizers.length);
  });

  async function commit(commands: Command[]) {
    const synchronizerId = commands[0].command.case === 'create' ? network.synchronizer().id : '';
    const view = transactionView(await submit(one, { actAs: [alice], commands, synchronizerId }));
    const ids = allNodes(view.roots).flatMap((node) =>
      node.kind === 'create' ? node.contractId! : [],
    );
    return { id: ids[0], ids, offset: BigInt(view.offset), updateId: view.updateId };
  }
  const send = async (input: CommandInput) => commit([await composeCommand(one, input)]);
  return {
    one,
    two,
    alice,
    bob,
    note: (title: string, reader = alice, body = '') =>
      send({ template: NOTE, payload: { owner: alice, reader, title, body } }),
    tags: (...labels: string[]) => commit(labels.map((label) => createTag(alice, label))),
    edit: (contractId: string, text = 'edited') =>
      send({ template: NOTE, contractId, choice: 'Edit', argument: { text } }),
    archive: (contractId: string, template = NOTE) =>
      send({ template, contractId, choice: 'Archive' }),
  };
}

export type Notes = Awaited<ReturnType<typeof setUpNotes>>;
