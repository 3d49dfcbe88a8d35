// What a participant knows now: active contracts, and single contracts by id.
import { create } from '@bufbuild/protobuf';
import * as api from '#proto/ledger';
import { Turn } from '../../core/base/turns';
import { invalid, invalidField, missing } from '../base/errors';
import {
  activeContracts,
  checkReadable,
  cursorOf,
  type ActiveEntry,
  type Cursor,
} from '../events/active-contracts';
import { archivedEvent, createdEvent, stakeholderEvent } from '../events/events';
import { EventFilter } from '../events/filter';
import { implement, type Service } from '../api/service';
import type { Participant } from '../node/participant';
import { blobOf } from '../state/contracts';
import { entryAt, ledgerEnd, type Place } from '../state/model';
import { permissionOf } from '../state/mappings';
import type { Contract } from '../state/updates';
import * as validate from '../base/validate';

function resumeAt(
  token: Uint8Array | undefined,
  activeAt: bigint | undefined,
  errorId: string,
): Cursor | undefined {
  if (!token?.length) return undefined;
  const cursor = cursorOf(token);
  if (!cursor) throw invalidField('token', 'It is not a token of this ledger');
  if ((activeAt ?? cursor.activeAt) === cursor.activeAt) return cursor;
  throw invalid(errorId, 'The token is not from a request like this one.');
}

/** An archival names the version of the template whose choice consumed the contract. */
function asArchived(node: Participant, contract: Contract, { offset }: Place): Contract {
  const update = entryAt(node.state, offset)?.update;
  for (const each of update?.kind === 'transaction' ? update.nodes : []) {
    if (each.kind === 'exercise' && each.consuming && each.contractId === contract.id)
      return { ...contract, templateId: each.templateId };
  }
  return contract;
}

export function stateServices(node: Participant): Service[] {
  const filterOf = (format: api.EventFormat | undefined): EventFilter =>
    new EventFilter(node, validate.required(format, 'event_format'));

  return [
    implement(api.StateService, {
      getLedgerEnd: () => ({ offset: ledgerEnd(node.state) }),

      getLatestPrunedOffsets: () => ({
        participantPrunedUpToInclusive: node.state.prunedUpTo,
        allDivulgedContractsPrunedUpToInclusive: node.state.prunedUpTo,
      }),

      getConnectedSynchronizers({ party, participantId }) {
        if (party) validate.party(party, 'party');
        if (participantId) validate.uid(participantId, 'participant_id');
        return {
          connectedSynchronizers: node.connections().flatMap(({ alias, id, topology }) => {
            const permission: number | undefined = party
              ? permissionOf(topology, party, participantId || node.id)
              : 0;
            return permission === undefined
              ? []
              : [{ synchronizerAlias: alias, synchronizerId: id, permission }];
          }),
        };
      },

      getActiveContracts({ activeAtOffset, eventFormat, streamContinuationToken }, call) {
        const filter = filterOf(eventFormat);
        checkReadable(node.state, validate.offset(activeAtOffset, 'active_at_offset'));
        const cursor = resumeAt(
          streamContinuationToken,
          activeAtOffset,
          'INVALID_CONTINUATION_TOKEN',
        );
        return activeContracts(filter, activeAtOffset, cursor, new Turn(call));
      },

      async getActiveContractsPage(request, call) {
        const size = validate.pageSize(request.maxPageSize, 500);
        if (request.pageToken?.length === 0) {
          throw invalid(
            'INVALID_ACS_PAGE_TOKEN',
            'The page token is empty. For the first page, leave it out.',
          );
        }
        const cursor = resumeAt(
          request.pageToken,
          request.activeAtOffset,
          'INVALID_ACS_PAGE_TOKEN',
        );
        const activeAtOffset = cursor?.activeAt ?? request.activeAtOffset ?? ledgerEnd(node.state);
        validate.offset(activeAtOffset, 'active_at_offset');
        const page: ActiveEntry[] = [];
        // As in Canton, only the page has a token.
        const listed = (): ActiveEntry[] =>
          page.map((entry) => ({ ...entry, streamContinuationToken: new Uint8Array() }));
        for await (const entry of activeContracts(
          filterOf(request.eventFormat),
          activeAtOffset,
          cursor,
          new Turn(call),
        )) {
          if (page.length === size) {
            return {
              activeContracts: listed(),
              activeAtOffset,
              nextPageToken: page[size - 1].streamContinuationToken,
            };
          }
          page.push(entry);
        }
        return { activeContracts: listed(), activeAtOffset };
      },
    }),

    implement(api.EventQueryService, {
      getEventsByContractId({ contractId, eventFormat }) {
        const known = node.state.contracts.get(validate.contractId(contractId));
        const filter = filterOf(eventFormat);
        const match = known && filter.match(known.contract, known.contract.stakeholders);
        if (!known?.arrived || !match) {
          throw missing('CONTRACT_EVENTS_NOT_FOUND', 'Contract events not found, or not visible.', {
            resources: [['CONTRACT_ID', contractId]],
          });
        }
        const { contract, arrived, archived } = known;
        return {
          created: {
            createdEvent: createdEvent(filter, match, contract, arrived, known.stays.length > 0),
            synchronizerId: arrived.synchronizerId,
          },
          archived: archived && {
            archivedEvent: archivedEvent(
              match,
              contractId,
              asArchived(node, contract, archived),
              archived,
            ),
            synchronizerId: archived.synchronizerId,
          },
        };
      },
    }),

    implement(api.ContractService, {
      getContract({ contractId, queryingParties }) {
        const known = node.state.contracts.get(validate.contractId(contractId));
        const filtersByParty = Object.fromEntries(queryingParties.map((party) => [party, {}]));
        const filtersForAnyParty = queryingParties.length === 0 ? {} : undefined;
        const filter = filterOf(
          create(api.EventFormatSchema, { filtersByParty, filtersForAnyParty }),
        );
        const event = known && stakeholderEvent(filter, known.contract, { offset: 1n, nodeId: 0 });
        if (event)
          return {
            createdEvent: {
              ...event,
              acsDelta: false,
              createdEventBlob: blobOf(known.contract),
            } as typeof event,
          };
        throw missing('CONTRACT_PAYLOAD_NOT_FOUND', 'Contract payload not found, or not visible.', {
          resources: [['CONTRACT_ID', contractId]],
        });
      },
    }),
  ];
}
