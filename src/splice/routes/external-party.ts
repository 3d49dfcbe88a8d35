// The validator's own way to onboard a party that holds its key, and to give it a preapproval.
import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { randomUUID } from 'node:crypto';
import * as z from 'zod/mini';
import * as interactive from '#proto/interactive';
import { TopologyManagerWriteService } from '#proto/topology-admin';
import { fromBase64, fromHex, toBase64, toHex } from '../../core/base/bytes';
import { formatInstant, MINUTE, toDuration } from '../../core/base/time';
import { until } from '../../core/base/wait';
import { READ_OPTIONS } from '../../core/canton/read-options';
import { decodeTopology, PublicKey, topologyHash, toWireSignature } from '../../core/crypto';
import { authorize, buildTopology, checkHint, storeOf } from '../../workflows/parties';
import { PREAPPROVAL_LIFE } from '../automation/preapprovals';
import { bodyOf, party, refuse, routes, type Request } from '../http/route';
import { exercise } from '../ledger/commands';
import type { Contract } from '../ledger/contracts';
import { numberOf, type DsoView } from '../ledger/dso';
import { hosts, letActAs } from '../setup/users';
import { allWithState } from './contract-json';
import { COINS, holdingsOf } from './holdings';

const publicKey = z
  .string()
  .check(z.regex(/^[\da-fA-F]{64}$/, "the hex of an Ed25519 key's 32 bytes"));

const keyOf = (hex: string): PublicKey => PublicKey.fromPoint('ed25519', fromHex(hex));

function generateTopology(request: Request): object {
  const body = bodyOf(request, z.object({ party_hint: z.string(), public_key: publicKey }));
  checkHint(body.party_hint);
  const key = keyOf(body.public_key);
  const intent = {
    party: `${body.party_hint}::${key.fingerprint}`,
    namespaceKey: key,
    signingKeys: [key],
    keyThreshold: 1,
    hosts: [{ uid: request.validator.participantId, permission: 'confirmation' as const }],
    confirmationThreshold: 1,
  };
  const [namespace, keys, hosting] = buildTopology(intent, true);
  return {
    party_id: intent.party,
    topology_txs: [namespace, hosting, keys].map((bytes) => ({
      topology_tx: toBase64(bytes),
      hash: toHex(topologyHash(bytes)),
    })),
  };
}

const signedTopology = z.object({
  public_key: publicKey,
  signed_topology_txs: z.array(z.object({ topology_tx: z.string(), signed_hash: z.string() })),
});

/** Through the Admin API, as in Splice: Canton finds no signing keys for a party allocated with these. */
async function submitTopology(request: Request): Promise<object> {
  const { ledger, role } = request.validator;
  const { participant, synchronizerId } = ledger;
  const body = bodyOf(request, signedTopology);
  const key = keyOf(body.public_key);
  const signed = body.signed_topology_txs.map((each) => {
    const { bytes, hash, transaction } = decodeTopology(
      fromBase64(each.topology_tx, 'The field topology_tx'),
    );
    const { mapping } = transaction.mapping ?? {};
    const hosted = mapping?.case === 'partyToParticipant' ? mapping.value.party : undefined;
    const signature = fromHex(each.signed_hash, 'The field signed_hash');
    return { bytes, hash, hosted, signatures: [toWireSignature(key, signature)] };
  });
  const { hash, hosted: partyId } = signed.find(({ hosted }) => hosted) ?? {};
  if (!hash || !partyId)
    refuse(400, 'No transaction hosts a party. Send all three that generate gave.');
  await participant.admin.service(TopologyManagerWriteService).addTransactions({
    transactions: signed.map(({ bytes, signatures, hosted }) => ({
      transaction: bytes,
      signatures,
      proposal: Boolean(hosted),
    })),
    store: storeOf(synchronizerId),
    waitToBecomeEffective: toDuration(MINUTE),
  });
  if (!(await hosts(ledger, partyId))) await authorize(participant, synchronizerId, hash, {});
  await until(`${participant.name} to host ${partyId}`, () => hosts(ledger, partyId));
  await letActAs(ledger, role.operator, partyId);
  return { party_id: partyId };
}

const proposalsOf = (
  { validator }: Request,
  view: DsoView,
): Contract<'ExternalPartySetupProposal'>[] =>
  view
    .all('ExternalPartySetupProposal')
    .filter(({ payload }) => payload.validator === validator.party);

async function proposeSetup(request: Request): Promise<object> {
  const { splice, validator } = request;
  const user = bodyOf(request, z.object({ user_party_id: party })).user_party_id;
  const view = await splice.read('ExternalPartySetupProposal', 'TransferPreapproval');
  const existing =
    proposalsOf(request, view).find(({ payload }) => payload.user === user) ??
    view.preapprovalOf(user);
  if (existing) refuse(409, `${existing.template} contract already exists: ${existing.contractId}`);
  const { argument, disclose } = view.freeOfCharge;
  const propose = exercise(view.rules, 'AmuletRules_CreateExternalPartySetupProposal', {
    ...argument,
    user,
    validator: validator.party,
    preapprovalExpiresAt: formatInstant(view.now + PREAPPROVAL_LIFE),
    expectedDso: splice.dso,
  });
  const submission = { actAs: [validator.party], commands: [propose], disclose };
  const { proposalCid } = await validator.ledger.submit<{ proposalCid: string }>(submission);
  return { contract_id: proposalCid };
}

const toAccept = z.object({
  contract_id: z.string(),
  user_party_id: party,
  verbose_hashing: z.nullish(z.boolean()),
});

async function prepareAccept(request: Request): Promise<object> {
  const { ledger } = request.validator;
  const {
    contract_id: id,
    user_party_id: user,
    verbose_hashing: verbose,
  } = bodyOf(request, toAccept);
  const view = await request.splice.read('ExternalPartySetupProposal');
  const proposal =
    proposalsOf(request, view).find(({ payload }) => payload.user === user) ??
    refuse(404, `No ExternalPartySetupProposal contract found for ${user}`);
  if (proposal.contractId !== id)
    refuse(400, `The proposal to ${user} is ${proposal.contractId}, not ${id}.`);
  const commands = [exercise(proposal, 'ExternalPartySetupProposal_Accept')];
  const prepared = await ledger.participant.ledger
    .service(interactive.InteractiveSubmissionService)
    .prepareSubmission({
      ...ledger.request({ actAs: [user], commands }),
      verboseHashing: verbose ?? false,
    });
  return {
    transaction: toBase64(
      toBinary(interactive.PreparedTransactionSchema, prepared.preparedTransaction!),
    ),
    tx_hash: toHex(prepared.preparedTransactionHash),
    hashing_details: prepared.hashingDetails,
  };
}

const signedAccept = z.object({
  submission: z.object({
    party_id: party,
    transaction: z.string(),
    signed_tx_hash: z.string(),
    public_key: publicKey,
  }),
});

function preparedFrom(base64: string): interactive.PreparedTransaction {
  try {
    return fromBinary(interactive.PreparedTransactionSchema, fromBase64(base64), READ_OPTIONS);
  } catch {
    return refuse(400, 'The field submission.transaction must be as prepare-accept gave it.');
  }
}

async function submitAccept(request: Request): Promise<object> {
  const { ledger } = request.validator;
  const { party_id: user, ...signed } = bodyOf(request, signedAccept).submission;
  const signature = fromHex(signed.signed_tx_hash, 'The field signed_tx_hash');
  const { updateId } = await ledger.participant.ledger
    .service(interactive.InteractiveSubmissionService)
    .executeSubmissionAndWait({
      preparedTransaction: preparedFrom(signed.transaction),
      partySignatures: {
        signatures: [
          { party: user, signatures: [toWireSignature(keyOf(signed.public_key), signature)] },
        ],
      },
      hashingSchemeVersion: interactive.HashingSchemeVersion.V2,
      submissionId: randomUUID(),
      userId: ledger.userId,
    });
  const preapproval =
    (await ledger.active(user, ['TransferPreapproval'])).all('TransferPreapproval').at(-1) ??
    refuse(400, `The update ${updateId} has committed, but it created no TransferPreapproval.`);
  return { transfer_preapproval_contract_id: preapproval.contractId, update_id: updateId };
}

async function balance({ splice, validator: { ledger }, query }: Request): Promise<object> {
  const owner =
    party.safeParse(query.get('party_id')).data ??
    refuse(400, "Give a party's whole id as ?party_id=.");
  if (!(await hosts(ledger, owner))) refuse(404, `This validator does not host ${owner}.`);
  const round = numberOf((await splice.read()).openRound);
  const holdings = holdingsOf(await ledger.active(owner, COINS), owner, round);
  return { ...holdings, computed_as_of_round: Number(round) };
}

export const EXTERNAL_PARTY_ROUTES = routes('operator', {
  'POST /v0/admin/external-party/topology/generate': generateTopology,
  'POST /v0/admin/external-party/topology/submit': submitTopology,
  'POST /v0/admin/external-party/setup-proposal': proposeSetup,
  'GET /v0/admin/external-party/setup-proposal': async (request) => ({
    contracts: allWithState(
      proposalsOf(request, await request.splice.read('ExternalPartySetupProposal')),
    ),
  }),
  'POST /v0/admin/external-party/setup-proposal/prepare-accept': prepareAccept,
  'POST /v0/admin/external-party/setup-proposal/submit-accept': submitAccept,
  'GET /v0/admin/external-party/balance': balance,
});
