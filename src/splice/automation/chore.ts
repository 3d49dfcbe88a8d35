/** Something that the DSO or a validator has to do, as the contracts stand now. */
export interface Chore {
  /** For the log. It also tells one chore from another. */
  what: string;
  /** In ledger time. */
  due: bigint;
  run(): Promise<unknown>;
}
