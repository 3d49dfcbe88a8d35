// Canton's export of active contracts: gzip around length-prefixed Ledger API messages.
import { create, fromBinary, toBinary } from '@bufbuild/protobuf';
import { BinaryReader, BinaryWriter } from '@bufbuild/protobuf/wire';
import { gunzipSync, gzipSync } from 'node:zlib';
import { ActiveContractSchema as WrapperSchema } from '#proto/admin-participant';
import { ActiveContractSchema, type ActiveContract } from '#proto/ledger';
import { UntypedVersionedMessageSchema as VersionedSchema } from '#proto/version';
import { READ_OPTIONS } from '../grpc/frames';

const VERSION = 30;
export const MAX_ACS_BYTES = 512 * 1024 * 1024;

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

/** Throws on anything else. */
export function readAcs(file: Uint8Array): ActiveContract[] {
  const reader = new BinaryReader(gunzipSync(file, { maxOutputLength: MAX_ACS_BYTES }));
  const contracts: ActiveContract[] = [];
  while (reader.pos < reader.len) {
    const { wrapper, version } = fromBinary(VersionedSchema, reader.bytes());
    if (version !== VERSION || !wrapper.value)
      throw new Error(`it has version ${version}, not ${VERSION}`);
    const { activeContract } = fromBinary(WrapperSchema, wrapper.value);
    contracts.push(fromBinary(ActiveContractSchema, activeContract, READ_OPTIONS));
  }
  return contracts;
}
