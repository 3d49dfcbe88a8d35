// The filters and trees of earlier versions of the API, in terms of today's.
import { create, type MessageInitShape } from '@bufbuild/protobuf';
import type * as json from '#proto/json-api';
import * as api from '#proto/ledger';
import { invalidArgument } from '../../../base/errors';
import { refusedArgument } from './operation';

type EventFormat = MessageInitShape<typeof api.EventFormatSchema>;
type UpdateFormat = MessageInitShape<typeof api.UpdateFormatSchema>;
type Tree = MessageInitShape<typeof json.TransactionTreeSchema>;

const { ACS_DELTA, LEDGER_EFFECTS } = api.TransactionShape;

const WILDCARD = create(api.CumulativeFilterSchema, {
  identifierFilter: { case: 'wildcardFilter', value: {} },
});

function checkOneOf(newer: string, hasNewer: boolean, older: string, hasOlder: boolean): void {
  if (hasNewer && hasOlder) throw invalidArgument(`Give ${newer} or ${older}, but not both.`);
  if (!hasNewer && !hasOlder) throw invalidArgument(`Give ${newer}, or else the older ${older}.`);
}

type Filtered = Pick<json.GetUpdatesRequest, 'filter' | 'verbose'>;

/** Gives nothing if the request has the newer format in place of a filter. */
export function formatOfFilter(
  { filter, verbose }: Filtered,
  newer: string,
  hasNewer: boolean,
  change = (filters: api.Filters): api.Filters => filters,
): EventFormat | undefined {
  checkOneOf(newer, hasNewer, 'filter and verbose', Boolean(filter) || (hasNewer && verbose));
  if (!filter) return undefined;
  const byParty = Object.entries(filter.filtersByParty).map(([party, each]) => [
    party,
    change(each),
  ]);
  return {
    filtersByParty: Object.fromEntries(byParty),
    filtersForAnyParty: filter.filtersForAnyParty && change(filter.filtersForAnyParty),
    verbose,
  };
}

/** A tree has all its nodes, whatever templates the filter names. */
const withWildcard = (filters: api.Filters): api.Filters => ({
  ...filters,
  cumulative: [...filters.cumulative, WILDCARD],
});

export function updatesRequest(
  body: json.GetUpdatesRequest,
  asTrees = false,
): MessageInitShape<typeof api.GetUpdatesRequestSchema> {
  const { beginExclusive, endInclusive, descendingOrder, updateFormat } = body;
  const eventFormat = formatOfFilter(
    body,
    'updateFormat',
    Boolean(updateFormat),
    asTrees ? withWildcard : undefined,
  );
  const transactionShape = asTrees ? LEDGER_EFFECTS : ACS_DELTA;
  return {
    beginExclusive,
    endInclusive,
    descendingOrder,
    updateFormat: updateFormat ?? {
      includeTransactions: { eventFormat, transactionShape },
      includeReassignments: eventFormat,
    },
  };
}

export const seenBy = (
  parties: string[],
  transactionShape = LEDGER_EFFECTS,
): MessageInitShape<typeof api.TransactionFormatSchema> => ({
  transactionShape,
  eventFormat: {
    filtersByParty: Object.fromEntries(parties.map((party) => [party, { cumulative: [WILDCARD] }])),
    verbose: true,
  },
});

export function formatOfLookup({
  requestingParties,
  transactionFormat,
}: json.GetTransactionByIdRequest | json.GetTransactionByOffsetRequest): UpdateFormat {
  checkOneOf(
    'transactionFormat',
    Boolean(transactionFormat),
    'requestingParties',
    requestingParties.length > 0,
  );
  return { includeTransactions: transactionFormat ?? seenBy(requestingParties, ACS_DELTA) };
}

export function transactionIn({ update }: api.GetUpdateResponse): api.Transaction {
  if (update.case === 'transaction') return update.value;
  throw refusedArgument('The update is not a transaction.');
}

export function treeOf({ $typeName: _type, events, ...rest }: api.Transaction): Tree {
  const nodes = events.flatMap(({ event }) =>
    event.case === 'created' || event.case === 'exercised'
      ? [[event.value.nodeId, { kind: event }]]
      : [],
  );
  return { ...rest, eventsById: Object.fromEntries(nodes) };
}
