/** Canton's default limit on the size of a request. */
export const MAX_REQUEST_BYTES = 10 * 1024 * 1024;
