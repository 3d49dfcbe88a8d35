// Parties, time and packages.
import { listOf, Party, Timestamp } from '../../engine';
import { CommandFailure } from '../base/failures';
import { field, itemsIn, optionalIn, unwrapped } from '../base/library';
import type { Answer, Answers } from '../base/session';

const setVetted =
  (vetted: boolean): Answer =>
  async (payload, { ledger }) => {
    const packages = itemsIn(payload, 'packages').map((each) => ({
      name: field<string>(each, 'name'),
      version: field<string>(each, 'version'),
    }));
    await ledger.setVetted(packages, vetted, optionalIn<string>(payload, 'participant'));
    return null;
  };

const listPackages =
  (which: 'all' | 'vetted'): Answer =>
  async (_, { ledger, library }) =>
    listOf(
      (await ledger.packages(which)).map(({ name, version }) =>
        library.record('Packages:PackageName', { name, version }),
      ),
    );

export const ADMINISTRATION: Answers = {
  async AllocateParty(payload, { ledger }) {
    const [name, hint] = ['requestedName', 'idHint'].map((each) => field<string>(payload, each));
    if (name && hint && name !== hint) {
      const message = `Requested name '${name}' cannot be different from id hint '${hint}'`;
      throw new CommandFailure('ConverterException', message);
    }
    const participants =
      field(payload, 'participants') === undefined
        ? [optionalIn<string>(payload, 'participant') ?? []].flat()
        : itemsIn<string>(payload, 'participants');
    const chosen = hint || `${name || 'party'}-${ledger.newPartySuffix()}`;
    return new Party(await ledger.allocateParty(chosen, participants));
  },

  async ListKnownParties(payload, { ledger, library }) {
    const known = await ledger.knownParties(optionalIn<string>(payload, 'participant'));
    return listOf(
      known.map(({ party, isLocal }) =>
        library.record('PartyManagement:PartyDetails', { party: new Party(party), isLocal }),
      ),
    );
  },

  GetTime: async (_, { ledger }) => new Timestamp(await ledger.time()),

  async SetTime(payload, { ledger }) {
    await ledger.setTime(unwrapped<Timestamp>(payload).micros);
    return null;
  },

  async Sleep(payload, { ledger }) {
    await ledger.sleep(unwrapped<bigint>(unwrapped(payload)));
    return null;
  },

  VetPackages: setVetted(true),
  UnvetPackages: setVetted(false),
  ListVettedPackages: listPackages('vetted'),
  ListAllPackages: listPackages('all'),
};
