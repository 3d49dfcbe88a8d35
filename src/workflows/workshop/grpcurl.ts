// The walkthrough's steps as bash with grpcurl, which prints the Ledger API's fields in snake_case.
import { shellWord } from '../../core/base/shell';
import type { Network } from '../../core/client';
import { SAMPLE_PACKAGE_NAME } from '../../daml/builder/sample';
import { MAKE_KEY, sign, stepScript, type Dialect, type WalkthroughStep } from './script';

const API = 'com.daml.ledger.api.v2';

const ASSET = `{package_id: "#${SAMPLE_PACKAGE_NAME}", module_name: "Asset", entity_name: "Asset"}`;

const SIGNATURE = `{format: "SIGNATURE_FORMAT_CONCAT", signing_algorithm_spec: "SIGNING_ALGORITHM_SPEC_ED25519",
      signature: $signature, signed_by: ($me | split("::")[1])}`;

const prepareTransfer = (
  contract: string,
  amount: string,
): string => `jq -n --arg user "$user" --arg me "$(cat me)" --arg bob "$(cat bob)" --arg sync "$sync" \\
  --arg contract "$(${contract})" --arg id "transfer-$RANDOM$RANDOM" '{
    user_id: $user, command_id: $id, act_as: [$me], synchronizer_id: $sync,
    commands: [{exercise: {template_id: ${ASSET},
      contract_id: $contract, choice: "Transfer", choice_argument: {record: {fields: [
        {label: "newOwner", value: {party: $bob}}, {label: "amount", value: {numeric: "${amount}"}}]}}}}]
  }' | ledger interactive.InteractiveSubmissionService/PrepareSubmission`;

const readAs = (
  file: string,
): string => `jq -n --arg party "$(cat ${file})" --arg id "$(jq -r .update_id executed.json)" '{
    update_id: $id, update_format: {include_transactions: {
      transaction_shape: "TRANSACTION_SHAPE_LEDGER_EFFECTS",
      event_format: {filters_by_party: {($party): {}}, verbose: true}}}
  }' | ledger UpdateService/GetUpdateById`;

const STEPS: Dialect['steps'] = {
  network: `ledger VersionService/GetLedgerApiVersion <<< '{}'
ledger StateService/GetConnectedSynchronizers <<< '{}'`,

  sample: `openssl base64 -A -in "$dar" | jq -R --arg sync "$sync" '{dar_file: ., synchronizer_id: $sync}' |
  ledger admin.PackageManagementService/UploadDarFile`,

  onboard: `${MAKE_KEY}
jq -n --arg key "$key" --arg sync "$sync" '{
    synchronizer: $sync, party_hint: "carol", public_key: {key_data: $key,
      format: "CRYPTO_KEY_FORMAT_DER_X509_SUBJECT_PUBLIC_KEY_INFO", key_spec: "SIGNING_KEY_SPEC_EC_CURVE25519"}
  }' | ledger admin.PartyManagementService/GenerateExternalPartyTopology > topology.json
jq -r .party_id topology.json > me

# This signs the node's hash unread. The editor decodes the topology and recomputes it.
${sign('multi_hash', 'topology.json')}
jq --arg signature "$signature" --arg me "$(cat me)" --arg sync "$sync" '{
    synchronizer: $sync, onboarding_transactions: [{transaction: .topology_transactions[]}],
    multi_hash_signatures: [${SIGNATURE}]
  }' topology.json | ledger admin.PartyManagementService/AllocateExternalParty`,

  prepare: `for name in bank bob; do
  jq -n --arg hint "$name-$RANDOM$RANDOM" --arg sync "$sync" '{party_id_hint: $hint, synchronizer_id: $sync}' |
    ledger admin.PartyManagementService/AllocateParty | jq -r .party_details.party > $name
done

# The bank issues 100 Gold; its participant signs for it.
jq -n --arg user "$user" --arg bank "$(cat bank)" --arg me "$(cat me)" --arg sync "$sync" \\
  --arg id "issue-$RANDOM$RANDOM" '{commands: {
    user_id: $user, command_id: $id, act_as: [$bank], synchronizer_id: $sync,
    commands: [{create: {template_id: ${ASSET},
      create_arguments: {fields: [{label: "issuer", value: {party: $bank}}, {label: "owner", value: {party: $me}},
        {label: "name", value: {text: "Gold"}}, {label: "quantity", value: {numeric: "100"}}]}}}]
  }}' | ledger CommandService/SubmitAndWaitForTransaction > issued.json

${prepareTransfer("jq -r '.transaction.events[0].created.contract_id' issued.json", '40')} > prepared.json`,

  inspect: `# grpcurl cannot recompute the hash. Open prepared.json with "Canton: Inspect Prepared Transaction".
jq '{hash: .prepared_transaction_hash, nodes: [.prepared_transaction.transaction.nodes[].v1]}' prepared.json`,

  sign: `${sign('prepared_transaction_hash', 'prepared.json')}
jq --arg signature "$signature" --arg me "$(cat me)" --arg user "$user" --arg id "$RANDOM$RANDOM" '{
    prepared_transaction, hashing_scheme_version, user_id: $user, submission_id: $id,
    party_signatures: {signatures: [{party: $me, signatures: [${SIGNATURE}]}]}
  }' prepared.json | ledger interactive.InteractiveSubmissionService/ExecuteSubmissionAndWait | tee executed.json`,

  completion: `# The stream never ends by itself, so it is cut after five seconds.
jq --arg user "$user" --arg me "$(cat me)" \\
  '{user_id: $user, parties: [$me], begin_exclusive: (.completion_offset | tonumber - 1)}' executed.json |
  ledger CommandCompletionService/CompletionStream -max-time 5 || true`,

  privacy: `${readAs('bob')}`,

  debug: `${readAs('me')} > mine.json

# 60 Gold are left, so this fails. Canton gives the message, and no line.
${prepareTransfer("jq -r '.transaction.events[-1].created.contract_id' mine.json", '500')} || true`,

  prune: `ledger StateService/GetLedgerEnd <<< '{}' | jq '{ledger_end: .offset, before_or_at: (now | todate)}' |
  grpcurl "\${admin_flags[@]}" -d @ "$admin_api" \\
    com.digitalasset.canton.admin.participant.v30.PruningService/GetSafePruningOffset | tee safe.json

# Pruning cannot be undone. To do it:
# jq '{prune_up_to: .safePruningOffset}' safe.json | ledger admin.ParticipantPruningService/Prune`,
};

/** `dar` is the path of the sample's DAR. No token is written: one is read from `TOKEN`. */
export function grpcurlScript(network: Network, step: WalkthroughStep, dar: string): string {
  const { ledger, adminIfAny: admin } = network.participant();
  const flagsOf = ({ tls, tokens } = ledger.credentials): string =>
    ['-max-msg-sz 33554432', !tls && '-plaintext', tokens && '-H "Authorization: Bearer $TOKEN"']
      .filter(Boolean)
      .join(' ');
  return stepScript(network, step, dar, {
    tool: 'grpcurl',
    steps: STEPS,
    definitions: [
      ['$admin_api', `admin_api=${shellWord(admin?.address ?? 'HOST:PORT')}`],
      ['admin_flags', `admin_flags=(${flagsOf(admin?.credentials)})`],
      [
        'ledger ',
        `ledger() { grpcurl ${flagsOf()} "\${@:2}" -d @ ${shellWord(ledger.address)} "${API}.$1"; }`,
      ],
    ],
  });
}
