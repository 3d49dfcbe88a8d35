// A participant that is down hides no host behind it, and is not mistaken for an unknown party.
import { status } from '@grpc/grpc-js';
import { expect, onTestFinished, test } from 'vitest';
import { PartyManagementService, UserManagementService } from '#proto/ledger-admin';
import { connect } from '../../../src/core/client';
import { hostOf, requireHost } from '../../../src/workflows/parties/hosts';
import { resolveParty } from '../../../src/workflows/parties/resolve-party';
import { startMockServer, type MockMethods } from '../../core/client/mock-server';

const { getParties } = PartyManagementService.method;
const { listUserRights } = UserManagementService.method;

function unavailable(): never {
  throw { code: status.UNAVAILABLE, details: 'down' };
}

const down: MockMethods = [
  [getParties, unavailable],
  [listUserRights, unavailable],
];
const hostsAlice: MockMethods = [
  [getParties, ({ parties: [party] }) => [{ partyDetails: [{ isLocal: party === 'alice' }] }]],
];

async function networkOf(nodes: Record<string, MockMethods>) {
  const participants = [];
  for (const [name, methods] of Object.entries(nodes)) {
    const { address, stop } = await startMockServer(methods);
    onTestFinished(stop);
    participants.push({ name, ledgerApi: address });
  }
  const endpoints = { name: 'mock', participants, synchronizers: [], shared: true };
  const network = connect(endpoints, () => ({ tokens: { token: async () => 'token' } }));
  onTestFinished(() => network.close());
  return network;
}

test('a host is found behind a participant that is down', async () => {
  const network = await networkOf({ first: down, second: hostsAlice });
  expect((await hostOf(network, ['alice'])).name).toBe('second');
  expect((await requireHost(network, 'alice', {})).name).toBe('second');
  await expect(requireHost(network, 'bob', {})).rejects.toThrow('cannot be reached');
});

test('a party that nobody hosts is said to be so', async () => {
  const network = await networkOf({ only: hostsAlice });
  await expect(requireHost(network, 'bob', {})).rejects.toThrow('No participant of mock hosts bob');
});

test('a name is not called unknown because the node is down', async () => {
  await expect(resolveParty(await networkOf({ down }), 'alice')).rejects.toThrow('be reached');
});
