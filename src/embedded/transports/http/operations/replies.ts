// What goes back to the client, and the refusals that the JSON API makes by itself.
import type { OutgoingHttpHeaders } from 'node:http';
import { LedgerError } from '../../../base/errors';

export interface Reply {
  status: number;
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array;
}

const JSON_TYPE = { 'content-type': 'application/json' };
const TEXT_TYPE = { 'content-type': 'text/plain; charset=UTF-8' };

export const jsonReply = (body: string, status = 200): Reply => ({
  status,
  headers: JSON_TYPE,
  body,
});
export const textReply = (body: string, status = 200): Reply => ({
  status,
  headers: TEXT_TYPE,
  body,
});

/** Refused before it was a call, in plain text. */
export class PlainRefusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** An error of the JSON API itself, which has less in it than one of the Ledger API. */
export class JsonApiError extends LedgerError {
  constructor(
    { id, category, message }: LedgerError,
    readonly httpStatus?: number,
  ) {
    super(id, category, message);
  }
}

/** Canton's answer to a Daml value of the wrong JSON type, among others. */
export const internalError = (message: string): JsonApiError =>
  new JsonApiError(new LedgerError('LEDGER_API_INTERNAL_ERROR', 4, message));
