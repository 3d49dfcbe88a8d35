// An embedded ledger with Splice on it, all in this process.
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { connect } from '../core/client';
import type { TokenPolicy } from '../core/crypto/tokens/check';
import { readDar } from '../daml/dar/read-dar';
import type { TokenVerifier } from '../embedded/api/guard';
import { verifierOf } from '../embedded/api/verifier';
import type { EmbeddedConfig } from '../embedded/base/config';
import { log } from '../embedded/base/log';
import { startNetwork, type RunningNetwork } from '../embedded/network';
import {
  LOCALNET_AUTH,
  LOCALNET_PARTICIPANTS,
  LOCALNET_ROLES,
  LOCALNET_SYNCHRONIZER,
} from './ledger/localnet';
import { startServices } from './services';

export const LOCALNET_POLICY: TokenPolicy = {
  key: { secret: LOCALNET_AUTH.secret },
  audience: LOCALNET_AUTH.audience,
  maxLifetime: 'unlimited',
};

const LOCALNET_SHAPE = {
  name: 'splice',
  participants: LOCALNET_PARTICIPANTS.length,
  participantNames: LOCALNET_PARTICIPANTS,
  synchronizers: 1,
  synchronizerNames: [LOCALNET_SYNCHRONIZER],
  staticTime: false,
};

/**
 * With no more than `spliceDars`, it has LocalNet's names and secret, listens on free ports, and
 * writes no file. After `stop`, nothing of it keeps the process alive.
 */
export async function startSpliceNetwork(
  given: Partial<EmbeddedConfig> & { spliceDars: string[] },
  policy = LOCALNET_POLICY,
): Promise<RunningNetwork> {
  const config = { ...LOCALNET_SHAPE, ...given };
  const dars = await Promise.all(
    given.spliceDars.map(async (file) => readDar(await readFile(file), file)),
  );

  // The services have a token of their own, so that no change to a user or a right stops them.
  const ownToken = randomUUID();
  const verifyJwt = verifierOf(policy);
  const verify: TokenVerifier = (token, participantId) =>
    token === ownToken
      ? Promise.resolve({ userId: '', privileged: true })
      : verifyJwt(token, participantId);

  const ledger = await startNetwork(config, Object.assign(verify, verifyJwt));
  const network = connect(ledger.endpoints, () => ({ tokens: { token: async () => ownToken } }));
  const stopLedger = (): void => {
    network.close();
    ledger.stop();
  };
  try {
    for (const dar of dars) await ledger.install(dar);
    const services = await startServices(network, {
      ...config,
      roles: LOCALNET_ROLES,
      dars,
      watch: ledger.watch,
      warn: (message) => log('WARN', 'splice', message),
      userOf: async (token) => (await verifyJwt(token, '')).userId,
    });
    return {
      ...ledger,
      endpoints: services.endpoints,
      ports: { ...ledger.ports, ...services.ports },
      stop() {
        services.stop();
        stopLedger();
      },
    };
  } catch (error) {
    stopLedger();
    throw error;
  }
}
