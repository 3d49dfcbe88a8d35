// What repairs have removed: repairs/NETWORK/TIME-OPERATION/{repair.json, contracts.acs.gz}.
import { create } from '@bufbuild/protobuf';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { ActiveContractSchema } from '#proto/ledger';
import { writeAcs } from '../../core/canton/acs-file';
import { inputError, messageOf, systemCode, WorkbenchError } from '../../core/base/errors';
import { MIB, readJsonInput, writeFileAtomically } from '../../core/base/files';
import { refuseNewerFormat } from '../../core/base/stored-format';
import { toJsonText } from '../../core/base/json';
import type { PlacedContract } from '../contracts';
import type { RepairPlan } from './request';

const FORMAT = 1;
const RECORD = 'repair.json';
const CONTRACTS = 'contracts.acs.gz';
const MAX_LISTED = 100;

export interface SavedExport {
  /** The export, in Canton's own format. */
  file: string;
  savedAt: string;
  participant: string;
  effect: string;
  count: number;
}

const folderOf = (home: string, network: string): string => join(home, 'repairs', network);

/** Returns the export's path. Contracts are private, and so is the file. */
export async function saveExport(
  home: string,
  network: string,
  { operation, participant, effect }: RepairPlan,
  contracts: readonly PlacedContract[],
): Promise<string> {
  const savedAt = new Date().toISOString();
  const folder = join(folderOf(home, network), `${savedAt.replace(/[:.]/g, '-')}-${operation}`);
  const active = contracts.map(({ event: createdEvent, synchronizerId, reassignmentCounter }) =>
    create(ActiveContractSchema, {
      createdEvent,
      synchronizerId,
      reassignmentCounter: BigInt(reassignmentCounter),
    }),
  );
  const record = {
    format: FORMAT,
    savedAt,
    network,
    participant,
    operation,
    effect,
    count: active.length,
  };
  try {
    await writeFileAtomically(join(folder, CONTRACTS), writeAcs(active), 0o600);
    await writeFileAtomically(join(folder, RECORD), `${toJsonText(record, 2)}\n`, 0o600);
  } catch (cause) {
    const why = systemCode(cause) ?? messageOf(cause);
    throw new WorkbenchError(
      `The export cannot be saved in ${folder} (${why}), so nothing was changed.`,
      {
        wayOut: 'Make room there, or check its permissions.',
        cause,
      },
    );
  }
  return join(folder, CONTRACTS);
}

async function readRecord(folder: string): Promise<SavedExport> {
  const path = join(folder, RECORD);
  const record = ((await readJsonInput(path, MIB)) ?? {}) as Record<string, unknown>;
  const { format, savedAt, participant, effect, count } = record;
  refuseNewerFormat(record, FORMAT, path);
  const texts = [savedAt, participant, effect].every((each) => typeof each === 'string');
  if (format !== FORMAT || !texts || typeof count !== 'number') {
    throw inputError(`${path} is not the record of a repair.`, `Import ${CONTRACTS} beside it.`);
  }
  return { file: join(folder, CONTRACTS), savedAt, participant, effect, count } as SavedExport;
}

/** An export that a later version saved may mean something else, so it is not imported. */
export async function refuseNewerExport(file: string): Promise<void> {
  if (basename(file) !== CONTRACTS) return;
  await readRecord(dirname(file)).catch((error: unknown) => {
    if (error instanceof WorkbenchError && error.code === 'NEWER_FORMAT') throw error;
  });
}

export interface SavedExports {
  /** The newest first. */
  exports: SavedExport[];
  /** Why others are not listed. */
  notes: string[];
}

export async function savedExports(home: string, network: string): Promise<SavedExports> {
  const root = folderOf(home, network);
  const entries = await readdir(root, { withFileTypes: true }).catch((error: unknown) => {
    if (systemCode(error) === 'ENOENT') return [];
    throw error;
  });
  const names = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  const saved: SavedExports = { exports: [], notes: [] };
  for (const name of names.sort().reverse().slice(0, MAX_LISTED)) {
    await readRecord(join(root, name)).then(
      (each) => saved.exports.push(each),
      (error: unknown) => saved.notes.push(messageOf(error)),
    );
  }
  if (names.length > MAX_LISTED) saved.notes.push(`Older ones are in ${root}.`);
  return saved;
}
