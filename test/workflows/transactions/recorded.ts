// Two prepare responses of a real Canton 3.5, as protobuf JSON: archiving a Ping (V2), creating one (V3).
import { fromJson, toBinary } from '@bufbuild/protobuf';
import { PreparedTransactionSchema, PrepareSubmissionResponseSchema } from '#proto/interactive';
import { fromBase64, toHex } from '../../../src/core/base/bytes';
import archiveCall from './recorded/archive.json';
import createCall from './recorded/create-v3.json';

function recorded(json: ReturnType<typeof JSON.parse>) {
  const response = () => fromJson(PrepareSubmissionResponseSchema, json);
  return {
    json,
    /** A fresh copy, free to change. */
    response,
    responseBytes: toBinary(PrepareSubmissionResponseSchema, response()),
    bareBytes: toBinary(PreparedTransactionSchema, response().preparedTransaction!),
    hash: toHex(fromBase64(json.preparedTransactionHash)),
  };
}

export const archive = recorded(archiveCall.response);
export const createV3 = recorded(createCall.response);
