import * as json from '#proto/json-api';
import * as api from '#proto/ledger';
import { internalError } from './replies';
import {
  formatOfFilter,
  formatOfLookup,
  seenBy,
  transactionIn,
  treeOf,
  updatesRequest,
} from './older-forms';
import { operation } from './operation';

const state = api.StateService.method;
const updates = api.UpdateService.method;

const UPDATES = {
  body: json.GetUpdatesRequestSchema,
  request: (body: json.GetUpdatesRequest) => updatesRequest(body),
  isEndless: ({ endInclusive }: api.GetUpdatesRequest) => endInclusive === undefined,
};

const ONE_TRANSACTION = {
  deprecated: true,
  result: json.GetTransactionResponseSchema,
  resultOf: (response: api.GetUpdateResponse) => ({ transaction: transactionIn(response) }),
};

const ONE_TREE = {
  deprecated: true,
  result: json.GetTransactionTreeResponseSchema,
  resultOf: (response: api.GetUpdateResponse) => ({ transaction: treeOf(transactionIn(response)) }),
};

export const READ_OPERATIONS = [
  operation(
    'POST /v2/state/active-contracts',
    'Read the contracts that were active at an offset.',
    state.getActiveContracts,
    {
      body: json.GetActiveContractsRequestSchema,
      request: (body) => ({
        activeAtOffset: body.activeAtOffset,
        streamContinuationToken: body.streamContinuationToken,
        eventFormat:
          formatOfFilter(body, 'eventFormat', Boolean(body.eventFormat)) ?? body.eventFormat,
      }),
    },
  ),
  operation(
    'POST /v2/state/active-contracts-page',
    'Read one page of the active contracts.',
    state.getActiveContractsPage,
  ),
  operation(
    'GET /v2/state/active-contracts-page',
    'Read one page of the active contracts.',
    state.getActiveContractsPage,
    { deprecated: true, getWithBody: true },
  ),
  operation(
    'GET /v2/state/connected-synchronizers',
    'List the synchronizers that the participant is connected to.',
    state.getConnectedSynchronizers,
    {
      parameters: {
        party: 'party',
        participantId: 'participantId',
        identityProviderId: 'identityProviderId',
      },
    },
  ),
  operation('GET /v2/state/ledger-end', 'Get the latest offset.', state.getLedgerEnd),
  operation(
    'GET /v2/state/latest-pruned-offsets',
    'Find how far the ledger has been pruned.',
    state.getLatestPrunedOffsets,
  ),
  operation(
    'POST /v2/events/events-by-contract-id',
    'Get the events that created and archived a contract.',
    api.EventQueryService.method.getEventsByContractId,
  ),
  operation(
    'POST /v2/contracts/contract-by-id',
    'Get a contract, active or not.',
    api.ContractService.method.getContract,
  ),

  operation(
    'POST /v2/updates',
    'Read transactions, reassignments and changes of hosting, in order.',
    updates.getUpdates,
    UPDATES,
  ),
  operation('POST /v2/updates/flats', 'The same as /v2/updates.', updates.getUpdates, {
    ...UPDATES,
    deprecated: true,
  }),
  operation(
    'POST /v2/updates/trees',
    'Read updates, with each transaction as a tree.',
    updates.getUpdates,
    {
      ...UPDATES,
      deprecated: true,
      request: (body) => updatesRequest(body, true),
      result: json.GetUpdateTreesResponseSchema,
      resultOf({ update }) {
        if (update.case === 'topologyTransaction') {
          throw internalError('A topology transaction has no tree. Read it from /v2/updates.');
        }
        if (update.case !== 'transaction') return { update };
        return { update: { case: 'transactionTree' as const, value: treeOf(update.value) } };
      },
    },
  ),
  operation(
    'POST /v2/updates/get-updates-page',
    'Read one page of updates.',
    updates.getUpdatesPage,
  ),
  operation('POST /v2/updates/update-by-id', 'Get the update with an id.', updates.getUpdateById),
  operation(
    'POST /v2/updates/update-by-offset',
    'Get the update at an offset.',
    updates.getUpdateByOffset,
  ),
  operation(
    'POST /v2/updates/transaction-by-id',
    'Get the transaction with an id.',
    updates.getUpdateById,
    {
      ...ONE_TRANSACTION,
      body: json.GetTransactionByIdRequestSchema,
      request: (body) => ({ updateId: body.updateId, updateFormat: formatOfLookup(body) }),
    },
  ),
  operation(
    'POST /v2/updates/transaction-by-offset',
    'Get the transaction at an offset.',
    updates.getUpdateByOffset,
    {
      ...ONE_TRANSACTION,
      body: json.GetTransactionByOffsetRequestSchema,
      request: (body) => ({ offset: body.offset, updateFormat: formatOfLookup(body) }),
    },
  ),
  operation(
    'GET /v2/updates/transaction-tree-by-id/{update-id}',
    'Get the transaction with an id, as a tree.',
    updates.getUpdateById,
    {
      ...ONE_TREE,
      body: json.GetTransactionByIdRequestSchema,
      parameters: { 'update-id': 'updateId', parties: 'requestingParties' },
      request: ({ updateId, requestingParties }) => ({
        updateId,
        updateFormat: { includeTransactions: seenBy(requestingParties) },
      }),
    },
  ),
  operation(
    'GET /v2/updates/transaction-tree-by-offset/{offset}',
    'Get the transaction at an offset, as a tree.',
    updates.getUpdateByOffset,
    {
      ...ONE_TREE,
      body: json.GetTransactionByOffsetRequestSchema,
      parameters: { offset: 'offset', parties: 'requestingParties' },
      request: ({ offset, requestingParties }) => ({
        offset,
        updateFormat: { includeTransactions: seenBy(requestingParties) },
      }),
    },
  ),
];
