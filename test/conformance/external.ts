// An external party, through the bare API.
import { InteractiveSubmissionService } from '#proto/interactive';
import { PartyManagementService } from '#proto/ledger-admin';
import {
  hashPreparedTransaction,
  PrivateKey,
  toLedgerKey,
  toWireSignature,
} from '../../src/core/crypto';
import { unique } from '../support/ledgers';
import { asParties, LEDGER_EFFECTS, USER, type Stage } from './stage';

export const signatureBy = (key: PrivateKey, hash: Uint8Array) =>
  toWireSignature(key.publicKey, key.sign(hash));

export async function externalParty(stage: Stage, more = {}, hosts = [stage.first]) {
  const key = PrivateKey.generate();
  const synchronizer = stage.here;
  const generated = await stage.first.ledger
    .service(PartyManagementService)
    .generateExternalPartyTopology({
      synchronizer,
      partyHint: unique('external'),
      publicKey: toLedgerKey(key.publicKey),
      ...more,
    });
  for (const { ledger } of hosts) {
    await ledger.service(PartyManagementService).allocateExternalParty({
      synchronizer,
      onboardingTransactions: generated.topologyTransactions.map((transaction) => ({
        transaction,
      })),
      multiHashSignatures: [signatureBy(key, generated.multiHash)],
    });
  }
  const party = generated.partyId;
  await stage.known(party);
  const service = stage.first.ledger.service(InteractiveSubmissionService);

  return {
    party,
    key,
    prepare: (command, options = {}) =>
      service.prepareSubmission({
        userId: USER,
        commandId: unique('prepared'),
        actAs: [party],
        commands: [command],
        hashingSchemeVersion: 3,
        ...options,
      }),

    /** Signs the transaction as it is now, so a test may change it first. */
    async execute({ preparedTransaction, hashingSchemeVersion }, options = {}) {
      const signatures = [
        signatureBy(key, hashPreparedTransaction(preparedTransaction, hashingSchemeVersion)),
      ];
      const { transaction } = await service.executeSubmissionAndWaitForTransaction({
        preparedTransaction,
        hashingSchemeVersion,
        partySignatures: { signatures: [{ party, signatures }] },
        userId: USER,
        submissionId: unique('submission'),
        transactionFormat: { eventFormat: asParties([party]), transactionShape: LEDGER_EFFECTS },
        ...options,
      });
      return transaction!;
    },
  };
}
