// The walkthrough's steps as bash with curl, on the JSON Ledger API.
import { shellWord } from '../../core/base/shell';
import type { Network } from '../../core/client';
import { curlFlags, jsonApiOf } from '../curl';
import { SAMPLE_TEMPLATE } from '../packages';
import { MAKE_KEY, sign, stepScript, type Dialect, type WalkthroughStep } from './script';

const SIGNATURE = `{format: "SIGNATURE_FORMAT_CONCAT", signingAlgorithmSpec: "SIGNING_ALGORITHM_SPEC_ED25519",
      signature: $signature, signedBy: ($me | split("::")[1])}`;

/** Some refusals are plain text, which must not be lost. */
const PRETTY = `jq -Rr '. as $text | try fromjson catch $text'`;

const prepareTransfer = (
  contract: string,
  amount: string,
): string => `jq -n --arg user "$user" --arg me "$(cat me)" --arg bob "$(cat bob)" --arg sync "$sync" \\
  --arg contract "$(${contract})" --arg id "transfer-$RANDOM$RANDOM" '{
    userId: $user, commandId: $id, actAs: [$me], synchronizerId: $sync, packageIdSelectionPreference: [],
    commands: [{ExerciseCommand: {templateId: "${SAMPLE_TEMPLATE}", contractId: $contract,
      choice: "Transfer", choiceArgument: {newOwner: $bob, amount: "${amount}"}}}]
  }' | post /v2/interactive-submission/prepare`;

const readAs = (
  file: string,
): string => `jq -n --arg party "$(cat ${file})" --arg id "$(jq -r .updateId executed.json)" '{
    updateId: $id, updateFormat: {includeTransactions: {
      transactionShape: "TRANSACTION_SHAPE_LEDGER_EFFECTS",
      eventFormat: {filtersByParty: {($party): {}}, verbose: true}}}
  }' | post /v2/updates/update-by-id`;

const STEPS: Dialect['steps'] = {
  network: `api /v2/version | jq
api /v2/state/connected-synchronizers | jq`,

  sample: `api "/v2/dars?synchronizerId=$sync" -H 'Content-Type: application/octet-stream' --data-binary @- < "$dar" | jq`,

  onboard: `${MAKE_KEY}
jq -n --arg key "$key" --arg sync "$sync" '{
    synchronizer: $sync, partyHint: "carol", publicKey: {keyData: $key,
      format: "CRYPTO_KEY_FORMAT_DER_X509_SUBJECT_PUBLIC_KEY_INFO", keySpec: "SIGNING_KEY_SPEC_EC_CURVE25519"}
  }' | post /v2/parties/external/generate-topology > topology.json
jq -r .partyId topology.json > me

# This signs the node's hash unread. The editor decodes the topology and recomputes it.
${sign('multiHash', 'topology.json')}
jq --arg signature "$signature" --arg me "$(cat me)" --arg sync "$sync" '{
    synchronizer: $sync, onboardingTransactions: [{transaction: .topologyTransactions[]}],
    multiHashSignatures: [${SIGNATURE}]
  }' topology.json | post /v2/parties/external/allocate`,

  prepare: `for name in bank bob; do
  jq -n --arg hint "$name-$RANDOM$RANDOM" --arg sync "$sync" '{partyIdHint: $hint, synchronizerId: $sync}' |
    post /v2/parties | jq -r .partyDetails.party > $name
done

# The bank issues 100 Gold; its participant signs for it.
jq -n --arg user "$user" --arg bank "$(cat bank)" --arg me "$(cat me)" --arg sync "$sync" \\
  --arg id "issue-$RANDOM$RANDOM" '{commands: {
    userId: $user, commandId: $id, actAs: [$bank], synchronizerId: $sync,
    commands: [{CreateCommand: {templateId: "${SAMPLE_TEMPLATE}",
      createArguments: {issuer: $bank, owner: $me, name: "Gold", quantity: "100"}}}]
  }}' | post /v2/commands/submit-and-wait-for-transaction > issued.json

${prepareTransfer("jq -r '.transaction.events[0].CreatedEvent.contractId' issued.json", '40')} > prepared.json`,

  inspect: `# The JSON API gives the transaction as protobuf bytes, and curl cannot recompute its hash.
# Open prepared.json with "Canton: Inspect Prepared Transaction".
jq '{preparedTransactionHash, hashingSchemeVersion}' prepared.json`,

  sign: `${sign('preparedTransactionHash', 'prepared.json')}
jq --arg signature "$signature" --arg me "$(cat me)" --arg user "$user" --arg id "$RANDOM$RANDOM" '{
    preparedTransaction, hashingSchemeVersion, userId: $user, submissionId: $id,
    deduplicationPeriod: {Empty: {}},
    partySignatures: {signatures: [{party: $me, signatures: [${SIGNATURE}]}]}
  }' prepared.json | post /v2/interactive-submission/executeAndWait | tee executed.json`,

  completion: `# The stream never ends by itself, so the list stops after a second of silence.
jq --arg user "$user" --arg me "$(cat me)" \\
  '{userId: $user, parties: [$me], beginExclusive: (.completionOffset - 1)}' executed.json |
  post '/v2/commands/completions?stream_idle_timeout_ms=1000'`,

  privacy: readAs('bob'),

  debug: `${readAs('me')} > mine.json

# 60 Gold are left, so this fails. Canton gives the message, and no line.
${prepareTransfer("jq -r '.update.Transaction.value.events[-1].CreatedEvent.contractId' mine.json", '500')} || true`,

  prune: `# The JSON API cannot prune: see this step with grpcurl. It tells how far history has been pruned.
api /v2/state/latest-pruned-offsets | jq`,
};

/** `dar` is the path of the sample's DAR. No token is written: one is read from `TOKEN`. */
export function curlScript(network: Network, step: WalkthroughStep, dar: string): string {
  const participant = network.participant();
  const curl = `curl ${curlFlags(participant)} ${shellWord(jsonApiOf(participant))}"$1"`;
  return stepScript(network, step, dar, {
    tool: 'curl',
    steps: STEPS,
    definitions: [
      ['api ', `api() { ${curl} "\${@:2}"; }`],
      [
        'post ',
        `post() { ${curl} -H 'Content-Type: application/json' --data-binary @- | ${PRETTY}; }`,
      ],
    ],
  });
}
