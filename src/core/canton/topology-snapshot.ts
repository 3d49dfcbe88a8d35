// Topology transactions as Canton's nodes export and import them.
import { create, toBinary, type MessageInitShape } from '@bufbuild/protobuf';
import { BinaryWriter } from '@bufbuild/protobuf/wire';
import { SignedTopologyTransactionSchema, type SignedTopologyTransaction } from '#proto/protocol';
import { TopologyTransactions_ItemSchema, TopologyTransactionsSchema } from '#proto/topology-admin';
import { UntypedVersionedMessageSchema } from '#proto/version';

const WRAPPER_VERSION = 30;

/** One microsecond into the year 1, where Canton puts a synchronizer's first topology. */
export const GENESIS_TIME = { seconds: -62_135_596_800n, nanos: 1000 };

export type StoredTransaction = MessageInitShape<typeof TopologyTransactions_ItemSchema>;

const wrap = (data: Uint8Array): Uint8Array =>
  toBinary(
    UntypedVersionedMessageSchema,
    create(UntypedVersionedMessageSchema, {
      wrapper: { case: 'data', value: data },
      version: WRAPPER_VERSION,
    }),
  );

export const storedTransaction = (
  signed: SignedTopologyTransaction,
  validFrom: StoredTransaction['validFrom'],
  validUntil?: StoredTransaction['validUntil'],
): StoredTransaction => ({
  sequenced: validFrom,
  validFrom,
  validUntil,
  transaction: wrap(toBinary(SignedTopologyTransactionSchema, signed)),
});

/** The older form: one message. */
export const snapshotV1 = (items: StoredTransaction[]): Uint8Array =>
  wrap(toBinary(TopologyTransactionsSchema, create(TopologyTransactionsSchema, { items })));

/** Each transaction follows its length. */
export function snapshotV2(items: StoredTransaction[]): Uint8Array {
  const schema = TopologyTransactions_ItemSchema;
  const snapshot = new BinaryWriter();
  for (const item of items) snapshot.bytes(wrap(toBinary(schema, create(schema, item))));
  return snapshot.finish();
}
