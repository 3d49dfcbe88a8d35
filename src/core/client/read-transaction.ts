import { create } from '@bufbuild/protobuf';
import {
  EventFormatSchema,
  TransactionFormatSchema,
  TransactionShape,
  UpdateService,
  type EventFormat,
  type Transaction,
  type TransactionFormat,
} from '#proto/ledger';
import type { Identifier } from '#proto/value';
import type { Participant } from '.';
import { inputError, WorkbenchError } from '../base/errors';
import type { Task } from '../base/task';
import { shortId } from '../canton/ids';
import { readableParties } from './readable-parties';

export interface EventSelection {
  withBlobs?: boolean;
  /** Ids like `#package-name:Module:Name`. With neither list, every template is selected. */
  templates?: readonly string[];
  /** Their events come with views. */
  interfaces?: readonly string[];
}

function identifierOf(id: string): Omit<Identifier, '$typeName'> {
  const [packageId, moduleName, entityName] = id.split(':');
  return { packageId, moduleName, entityName };
}

/** Every event that these parties see, with field labels; without parties, that any party sees. */
export function eventsOf(
  parties?: readonly string[],
  { withBlobs = false, templates = [], interfaces = [] }: EventSelection = {},
): EventFormat {
  const value = { includeCreatedEventBlob: withBlobs };
  const named = [
    ...templates.map((id) => ({
      case: 'templateFilter' as const,
      value: { ...value, templateId: identifierOf(id) },
    })),
    ...interfaces.map((id) => ({
      case: 'interfaceFilter' as const,
      value: { ...value, interfaceId: identifierOf(id), includeInterfaceView: true },
    })),
  ];
  const filters = named.length > 0 ? named : [{ case: 'wildcardFilter' as const, value }];
  const all = { cumulative: filters.map((identifierFilter) => ({ identifierFilter })) };
  return create(EventFormatSchema, {
    verbose: true,
    ...(parties?.length
      ? { filtersByParty: Object.fromEntries(parties.map((party) => [party, all])) }
      : { filtersForAnyParty: all }),
  });
}

/** Whole trees, not only what was created and archived. */
export const treesOf = (eventFormat: EventFormat): TransactionFormat =>
  create(TransactionFormatSchema, {
    eventFormat,
    transactionShape: TransactionShape.LEDGER_EFFECTS,
  });

/** The timeline prints only the start of an id, by which no node looks an update up. */
export function refuseStartOfUpdateId(id: string): void {
  if (!/^1220[0-9a-f]{8,63}$/.test(id)) return;
  throw inputError(
    `${id} is only the start of an update id.`,
    '`tx show OFFSET` and `timeline --json` print the whole id.',
  );
}

/** A committed transaction as `parties` see it, or as far as the user may read. */
export async function readTransaction(
  participant: Participant,
  at: { updateId: string } | { offset: bigint },
  { parties, signal }: Task & { parties?: readonly string[] } = {},
): Promise<Transaction> {
  const readers = parties?.length ? parties : await readableParties(participant, { signal });
  const updateFormat = { includeTransactions: treesOf(eventsOf(readers)) };
  const updates = participant.ledger.service(UpdateService);
  const { update } = await ('updateId' in at
    ? updates.getUpdateById({ ...at, updateFormat }, { signal })
    : updates.getUpdateByOffset({ ...at, updateFormat }, { signal }));
  if (update.case === 'transaction') return update.value;
  const name = 'updateId' in at ? shortId(at.updateId) : `at offset ${at.offset}`;
  throw new WorkbenchError(`The update ${name} is not a transaction.`, {
    wayOut: 'Look for it in the timeline.',
  });
}
