// Export and import of active contracts, in the format of Canton's console.
import { ContractImportMode, ParticipantRepairService } from '#proto/admin-participant';
import type { ActiveContract } from '#proto/ledger';
import { MAX_ACS_BYTES, streamAcs } from '../../core/canton/acs-file';
import { concatBytes } from '../../core/base/bytes';
import type { Network } from '../../core/client';
import { inputError, messageOf, WorkbenchError } from '../../core/base/errors';
import { MIB, readInput, writeOutput } from '../../core/base/files';
import type { Task } from '../../core/base/task';
import { hintOf } from '../../core/canton/ids';
import { listed, plural } from '../../core/base/words';
import {
  contractsAt,
  eventFormatOf,
  historyRange,
  offsetIn,
  contractRow,
  stakeholdersOf,
  type ContractRow,
} from '../contracts';
import { connectionTo } from './connections';
import {
  IMPORTS_REASSIGNED,
  MAX_SHOWN,
  PATIENT,
  type PreparedRepair,
  type RepairContext,
} from './operation';
import type { RepairRequest } from './request';
import { refuseNewerExport } from './saved';

type ExportRequest = Extract<RepairRequest, { operation: 'export' }>;

async function* contractsIn(
  bytes: Uint8Array,
  file: string,
): AsyncGenerator<Required<ActiveContract>> {
  try {
    for await (const contract of streamAcs(bytes)) {
      if (!contract.createdEvent?.createdEventBlob.length)
        throw new Error('a contract in it is empty');
      yield contract as Required<ActiveContract>;
    }
  } catch (error) {
    throw inputError(
      `${file} is not an export of active contracts that this version reads: ${messageOf(error).slice(0, 100)}.`,
      'Give the .gz file as it was exported, whole and not unpacked.',
      error,
    );
  }
}

export async function previewExport(
  context: RepairContext,
  { parties, synchronizer, offset: wanted }: ExportRequest,
): Promise<Omit<PreparedRepair, 'outcome' | 'run'>> {
  const { network, participant } = context;
  const on = synchronizer === undefined ? undefined : network.synchronizer(synchronizer);
  const offset = offsetIn(await historyRange(participant, context), wanted);
  const format = await eventFormatOf(participant, {}, context);
  const shown: ContractRow[] = [];
  let count = 0;
  for await (const contract of contractsAt(participant, format, offset, context)) {
    const stakeholders = stakeholdersOf(contract.event);
    if (contract.inFlight || (on && contract.synchronizerId !== on.id)) continue;
    if (parties.length > 0 && !parties.some((party) => stakeholders.includes(party))) continue;
    if (count++ < MAX_SHOWN) shown.push(contractRow(contract));
  }
  const whose = parties.length > 0 ? ` of ${listed(parties.map(hintOf))}` : '';
  const where = `${on ? ` on ${on.alias}` : ''} from ${participant.name}`;
  const effect = `Export ${plural(count, 'contract')}${whose}${where}, as of offset ${offset}.`;
  return { effect, cautions: [], shown, count, removes: [] };
}

/** Only reads, so the participant stays connected. */
export async function exportContracts(
  network: Network,
  request: Omit<ExportRequest, 'operation'>,
  file: string,
  { signal, progress }: Task = {},
): Promise<{ file: string; count: number; offset: string; outcome: string }> {
  const participant = network.participant(request.participant);
  const ledgerOffset = offsetIn(await historyRange(participant, { signal }), request.offset);
  const synchronizerId = request.synchronizer && network.synchronizer(request.synchronizer).id;
  progress?.(`Exporting from ${participant.name}`);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const { chunk } of participant.admin
    .service(ParticipantRepairService)
    .exportAcs({ partyIds: request.parties, synchronizerId, ledgerOffset }, { signal })) {
    chunks.push(chunk);
    if ((size += chunk.length) <= MAX_ACS_BYTES) continue;
    throw new WorkbenchError(`The export is larger than the limit of ${MAX_ACS_BYTES / MIB} MiB.`, {
      wayOut: 'Export fewer parties at a time.',
    });
  }
  const bytes = concatBytes(chunks);
  let count = 0;
  for (const all = contractsIn(bytes, 'The answer'); !(await all.next()).done;) count++;
  await writeOutput(file, bytes, 0o600);
  const outcome = `Exported ${plural(count, 'contract')} to ${file}.`;
  return { file, count, offset: ledgerOffset.toString(), outcome };
}

export async function prepareImport(context: RepairContext, file: string): Promise<PreparedRepair> {
  const { participant, connections, service } = context;
  await refuseNewerExport(file);
  const bytes = await readInput(file, MAX_ACS_BYTES);
  const { end } = await historyRange(participant, context);
  const format = { ...(await eventFormatOf(participant, {}, context)), verbose: false };
  const activeOn = new Map<string, string>();
  for await (const { event, synchronizerId, inFlight } of contractsAt(
    participant,
    format,
    end,
    context,
  )) {
    if (!inFlight)
      activeOn.set(event.contractId, connectionTo(connections, synchronizerId, participant).id);
  }

  const targets = new Map<string, string>();
  const shown: ContractRow[] = [];
  let [count, present] = [0, 0];
  for await (const { createdEvent: event, synchronizerId, reassignmentCounter } of contractsIn(
    bytes,
    file,
  )) {
    context.signal?.throwIfAborted();
    const now = activeOn.get(event.contractId);
    // Canton would take it, and have it active on two synchronizers.
    if (now && now !== synchronizerId) {
      throw new WorkbenchError(
        `A contract in the file is for ${hintOf(synchronizerId)}, but is now active on ${hintOf(now)}: ${event.contractId}`,
        { wayOut: 'Change its assignation instead, or purge it first.' },
      );
    }
    if (now) present++;
    else {
      targets.set(synchronizerId, connectionTo(connections, synchronizerId, participant).alias);
      if (count++ >= MAX_SHOWN) continue;
      shown.push(
        contractRow({ event, synchronizerId, reassignmentCounter: `${reassignmentCounter}` }),
      );
    }
  }
  if (count === 0) {
    const why =
      present > 0
        ? `every contract in it is active on ${participant.name}`
        : 'it holds no contract';
    throw new WorkbenchError(`There is nothing to import: ${why}.`, { code: 'NOTHING_TO_IMPORT' });
  }

  function explain(cause: unknown): never {
    if (!messageOf(cause).includes('non-zero reassignment counter')) throw cause;
    throw new WorkbenchError(
      `${file} holds a contract that has been reassigned, which ${participant.name} is not set up to import.`,
      {
        code: 'IMPORT_ACS_ERROR',
        wayOut: `Start it with canton.participants.${participant.name}.${IMPORTS_REASSIGNED} in its configuration (\`up --config FILE\`), and import again.`,
        cause,
      },
    );
  }
  function* parts(synchronizerId: string): Generator<object> {
    const contractImportMode = ContractImportMode.VALIDATION;
    for (let at = 0; at < bytes.length; at += MIB) {
      yield { acsSnapshot: bytes.subarray(at, at + MIB), synchronizerId, contractImportMode };
    }
  }
  const what = `${plural(count, 'contract')} of ${listed([...targets.values()])} into ${participant.name}`;
  const skipped =
    present > 0 ? ` It has the other ${present.toLocaleString('en-US')} already.` : '';
  return {
    effect: `Import ${what}.${skipped}`,
    outcome: `Imported ${what}.`,
    cautions: [
      `Only ${participant.name} changes. A contract that the others have archived since the export would be active here alone.`,
    ],
    shown,
    count,
    removes: [],
    depends: bytes,
    async run() {
      for (const id of targets.keys()) await service.importAcs(parts(id), PATIENT).catch(explain);
    },
  };
}
