// Contracts that a command may use though none of its parties sees them.
import { create } from '@bufbuild/protobuf';
import { DisclosedContractSchema, type DisclosedContract } from '#proto/ledger';
import { fromBase64 } from '../../core/base/bytes';
import { describeError, inputError } from '../../core/base/errors';
import { isJsonObject } from '../../core/base/json';
import type { Task } from '../../core/base/task';
import type { Network } from '../../core/client';
import { decodeContractBlob } from '../../daml/engine/runtime/contract-blob';
import { qualifiedName } from '../../daml/lf/lookup';
import { resolveContractIds } from './active';
import { disclosureOf } from './life';

export interface Disclosed {
  contractId: string;
  /** `#package-name:Module:Name` */
  template: string;
  entry: DisclosedContract;
}

function readEntry(json: unknown, what: string): Disclosed {
  const { createdEventBlob: blob, synchronizerId } = isJsonObject(json) ? json : {};
  if (typeof blob !== 'string' || blob === '') {
    throw inputError(
      `${what} has an entry with no createdEventBlob.`,
      'Give what `contracts disclose` prints, or a list of such entries.',
    );
  }
  const createdEventBlob = fromBase64(blob, `The createdEventBlob in ${what}`);
  const { contractId, packageName, templateId } = decodeContractBlob(createdEventBlob);
  const entry = create(DisclosedContractSchema, {
    createdEventBlob,
    contractId,
    templateId,
    synchronizerId: typeof synchronizerId === 'string' ? synchronizerId : '',
  });
  return { contractId, template: `#${packageName}:${qualifiedName(templateId)}`, entry };
}

/** Reads one entry of `disclosedContracts`, a list of them, or an object that has that member. */
export function readDisclosures(json: unknown, what: string): Disclosed[] {
  const entries = (isJsonObject(json) && json.disclosedContracts) || json;
  return [entries].flat().map((entry) => readEntry(entry, what));
}

/** Discloses a contract, given by its id or its start, from the first participant that can. */
export async function findDisclosure(
  network: Network,
  reference: string,
  task: Task,
): Promise<Disclosed> {
  const failures: unknown[] = [];
  for (const participant of network.participants) {
    try {
      const [contractId] = await resolveContractIds(participant, [reference], task);
      return readEntry({ ...(await disclosureOf(participant, contractId, {}, task)) }, reference);
    } catch (error) {
      if (task.signal?.aborted || describeError(error).code === 'CONTRACT_NOT_ACTIVE') throw error;
      failures.push(error);
    }
  }
  throw failures[0];
}
