// Facts that belong to the data: a reset forgets them, and a snapshot carries them.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { writeFileAtomically } from '../../../core/base/files';
import { refuseNewerFormat } from '../../../core/base/stored-format';
import { parseJson } from '../../../core/base/json';
import type { NetworkInstance } from '../common/kind';
import { unlessMissing } from '../../records/store';
import { validated } from '../../records/validate';
import { storageOf } from './nodes';

const FORMAT = 1;

const factsSchema = z.object({
  /** The Canton that last ran on the data. */
  version: z.optional(z.string()),
  /** Every synchronizer has been founded. */
  founded: z.optional(z.boolean()),
  /** Participants and mediators store their sequencer's address, so these cannot move. */
  sequencerPorts: z.optional(z.array(z.int())),
});

export type DataFacts = z.output<typeof factsSchema>;

const fileOf = (instance: NetworkInstance<object>): string =>
  join(instance.dataFolder, 'canton.json');

export async function readDataFacts(instance: NetworkInstance<object>): Promise<DataFacts> {
  const path = fileOf(instance);
  const text = await readFile(path, 'utf8').catch(unlessMissing);
  if (text === undefined || storageOf(instance.spec) === 'memory') return {};
  const json = parseJson(text, path);
  refuseNewerFormat(json, FORMAT, path);
  return validated(factsSchema, json, path, 'Restore a snapshot, or reset the network.');
}

export async function saveDataFacts(
  instance: NetworkInstance<object>,
  changes: DataFacts,
): Promise<void> {
  const facts = { format: FORMAT, ...(await readDataFacts(instance)), ...changes };
  await writeFileAtomically(fileOf(instance), JSON.stringify(facts));
}
