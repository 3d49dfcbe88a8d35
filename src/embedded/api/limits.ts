import { StatusError } from '../base/errors';

/** Canton's default limit on the size of a request. */
export const MAX_REQUEST_BYTES = 10 * 1024 * 1024;

/** Counted at every depth. A create of a contract with three fields has about twenty. */
export const MAX_REQUEST_FIELDS = 500_000;

export const tooManyFields = (): StatusError =>
  new StatusError(
    'RESOURCE_EXHAUSTED',
    `The request has more than ${MAX_REQUEST_FIELDS} fields and list elements, which is the embedded ledger's limit. Send it in parts.`,
  );
