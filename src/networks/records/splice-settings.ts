// `splice` stands for LocalNet's names and secret, which apps that were written for it expect.
import { isDeepStrictEqual } from 'node:util';
import { inputError } from '../../core/base/errors';
import {
  LOCALNET_AUTH,
  LOCALNET_PARTICIPANTS,
  LOCALNET_SYNCHRONIZER,
} from '../../splice/ledger/localnet';
import type { NetworkSettings, NetworkSpec } from './spec';

/** `changes` with what `splice` implies. Settings for tokens are laid over LocalNet's. */
export function withSpliceSettings(
  stored: NetworkSettings,
  changes: NetworkSettings,
): NetworkSettings {
  if (!(changes.splice ?? stored.splice)) return changes;
  const { auth = stored.splice ? undefined : {} } = changes;
  const hasOwnKey =
    auth && (auth.secretEnv !== undefined || (auth.algorithm ?? 'HS256') !== 'HS256');
  return {
    ...changes,
    ...(!stored.splice && {
      participantNames: changes.participantNames ?? LOCALNET_PARTICIPANTS,
      synchronizerNames: changes.synchronizerNames ?? [LOCALNET_SYNCHRONIZER],
    }),
    auth: auth && {
      ...auth,
      secret: auth.secret ?? (hasOwnKey ? undefined : LOCALNET_AUTH.secret),
      maxTokenLifetime: auth.maxTokenLifetime ?? 'unlimited',
    },
  };
}

export function checkSpliceSettings(spec: NetworkSpec): void {
  const refuse = (need: string, wayOut: string): never => {
    throw inputError(`A network with Splice ${need}.`, wayOut);
  };
  if (!spec.splice) {
    if (spec.spliceDars)
      throw inputError('Only a network with Splice needs its DARs.', 'Add --splice.');
    return;
  }
  const first = spec.participantNames?.slice(0, LOCALNET_PARTICIPANTS.length);
  if (
    !isDeepStrictEqual(first, LOCALNET_PARTICIPANTS) ||
    spec.participants < LOCALNET_PARTICIPANTS.length
  ) {
    refuse(
      `begins with the participants ${LOCALNET_PARTICIPANTS.join(', ')}`,
      'Leave out the number and names of participants.',
    );
  }
  if (spec.tls) refuse('serves no TLS, as LocalNet serves none', 'Leave out --tls.');
  if (!spec.auth)
    refuse('asks for tokens, because a wallet knows its user by them', 'Leave auth on.');
}
