import { StatusError } from '../base/errors';

/** Canton's default limit on the size of a request. */
export const MAX_REQUEST_BYTES = 10 * 1024 * 1024;

/** An empty command, value or party means nothing, yet millions of them fit in one request. */
export const MAX_EMPTY_ELEMENTS = 100_000;

export const tooManyEmptyElements = (): StatusError =>
  new StatusError(
    'RESOURCE_EXHAUSTED',
    `The request's lists have more than ${MAX_EMPTY_ELEMENTS} empty elements. Leave those out.`,
  );

export const requestTooHeavy = (): StatusError =>
  new StatusError(
    'RESOURCE_EXHAUSTED',
    'The request needs more memory than the embedded ledger gives one. Send it in parts.',
  );
