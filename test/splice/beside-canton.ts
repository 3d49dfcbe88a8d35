import type { Network } from '../../src/core/client';
import { startServices } from '../../src/splice/services';
import { unique } from '../support/ledgers';
import { readDars } from './choices';
import type { Running } from './support';

/** Splice's services beside a network without tokens, under names of their own. */
export async function startServicesOn(network: Network): Promise<Running> {
  const validators = network.participants.map(({ name }) => ({
    participant: name,
    partyHint: unique('validator'),
    operator: unique('operator'),
    walletUser: unique('wallet'),
  }));
  const roles = { validators, dsoHint: unique('DSO') };
  const same = async (text: string) => text;
  const config = { roles, dars: readDars(), userOf: same, warn: console.warn };
  return { ...(await startServices(network, config)), network, roles, tokenOf: same };
}
