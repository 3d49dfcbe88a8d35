// Canton's export of active contracts: gzip around length-prefixed Ledger API messages.
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import { createGunzip, gunzipSync, gzipSync } from 'node:zlib';
import { ActiveContractSchema as WrapperSchema } from '#proto/admin-participant';
import { ActiveContractSchema, type ActiveContract } from '#proto/ledger';
import { UntypedVersionedMessageSchema as VersionedSchema } from '#proto/version';
import { READ_OPTIONS } from './read-options';

const VERSION = 30;
export const MAX_ACS_BYTES = 512 * 1024 * 1024;
const MAX_CONTRACT_BYTES = 16 * 1024 * 1024;
const MAX_LENGTH_BYTES = 5;

export function writeAcs(contracts: Iterable<ActiveContract>): Uint8Array {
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
  return gzipSync(writer.finish(), { level: 1 });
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
