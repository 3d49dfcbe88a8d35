import { PartyManagementService } from '#proto/ledger-admin';
import type { Network } from '../../../src/core/client';
import { unique } from '../../support/ledgers';

export async function newParty(network: Network) {
  const { partyDetails } = await network
    .participant()
    .ledger.service(PartyManagementService)
    .allocateParty({ partyIdHint: unique('alice'), synchronizerId: network.synchronizer().id });
  return partyDetails!.party;
}
