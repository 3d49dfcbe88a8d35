// Canton's export of active contracts: gzip around length-prefixed Ledger API messages.
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import { pipeline } from 'node:stream';
import { createGunzip, createGzip, gunzipSync, gzipSync } from 'node:zlib';
import { ActiveContractSchema as WrapperSchema } from '#proto/admin-participant';
import { ActiveContractSchema, type ActiveContract } from '#proto/ledger';
import { UntypedVersionedMessageSchema as VersionedSchema } from '#proto/version';
import { READ_OPTIONS } from './read-options';

const VERSION = 30;
export const MAX_ACS_BYTES = 512 * 1024 * 1024;
const MAX_CONTRACT_BYTES = 16 * 1024 * 1024;
const MAX_LENGTH_BYTES = 5;
const CONTRACTS_A_BATCH = 200;

function encodeEntries(contracts: Iterable<ActiveContract>): Uint8Array {
  const writer = new BinaryWriter();
  for (const contract of contracts) {
    const activeContract = toBinary(ActiveContractSchema, contract);
    const value = toBinary(WrapperSchema, create(WrapperSchema, { activeContract }));
    const versioned = create(VersionedSchema, {
      wrapper: { case: 'data', value },
      version: VERSION,
    });
    writer.bytes(toBinary(VersionedSchema, versioned));
  }
  return writer.finish();
}

export const writeAcs = (contracts: Iterable<ActiveContract>): Uint8Array =>
  gzipSync(encodeEntries(contracts), { level: 1 });

/** As `writeAcs`, in chunks, without ever holding the whole file. */
export function writeAcsInChunks(
  contracts: AsyncIterable<ActiveContract>,
): AsyncIterable<Uint8Array> {
  async function* batches(): AsyncGenerator<Uint8Array> {
    const batch: ActiveContract[] = [];
    for await (const contract of contracts)
      if (batch.push(contract) === CONTRACTS_A_BATCH) yield encodeEntries(batch.splice(0));
    yield encodeEntries(batch);
  }
  // An error reaches whoever reads the chunks.
  return pipeline(batches, createGzip({ level: 1, chunkSize: 256 * 1024 }), () => {});
}

function decodeEntry(entry: Uint8Array): ActiveContract {
  const { wrapper, version } = fromBinary(VersionedSchema, entry);
  if (version !== VERSION || !wrapper.value) {
    throw new Error(`it has version ${version}, not ${VERSION}`);
  }
  const { activeContract } = fromBinary(WrapperSchema, wrapper.value);
  return fromBinary(ActiveContractSchema, activeContract, READ_OPTIONS);
}

/** Throws on anything else. */
export function readAcs(file: Uint8Array): ActiveContract[] {
  const reader = new BinaryReader(gunzipSync(file, { maxOutputLength: MAX_ACS_BYTES }));
  const contracts: ActiveContract[] = [];
  while (reader.pos < reader.len) contracts.push(decodeEntry(reader.bytes()));
  return contracts;
}

/** As `readAcs`, without ever holding the unpacked file. */
export async function* streamAcs(file: Uint8Array): AsyncGenerator<ActiveContract> {
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of createGunzip({ chunkSize: 256 * 1024 }).end(file)) {
    rest = Buffer.concat([rest, chunk as Buffer]);
    while (rest.length >= MAX_LENGTH_BYTES) {
      const reader = new BinaryReader(rest);
      const length = reader.uint32();
      if (length > MAX_CONTRACT_BYTES) throw new Error('a contract in it is over 16 MiB');
      const end = reader.pos + length;
      if (end > rest.length) break;
      yield decodeEntry(rest.subarray(reader.pos, end));
      rest = rest.subarray(end);
    }
  }
  if (rest.length > 0) throw new Error('it ends in the middle of a contract');
}
