import { onTestFinished } from 'vitest';
import { connect, type Credentials } from '../../../src/core/client';
import { startMockServer, type MockMethods } from './mock-server';

/** A participant that serves only the given methods, for the length of one test. */
export async function mockParticipant(methods: MockMethods, credentials?: Credentials) {
  const server = await startMockServer(methods);
  const participants = [{ name: 'mock', ledgerApi: server.address }];
  const network = connect({ name: 'mock', participants, synchronizers: [] }, () => credentials);
  onTestFinished(() => {
    network.close();
    server.stop();
  });
  return network.participant();
}
