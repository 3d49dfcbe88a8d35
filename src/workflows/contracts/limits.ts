export const CONTRACTS_PER_PAGE = 200;

/** A browser cannot scroll much further. */
export const MAX_LISTED_CONTRACTS = 1_000_000;
