/** What every workflow accepts from its caller. */
export interface Task {
  signal?: AbortSignal;
  /** Says what is being done now; `fraction` runs from 0 to 1 where it is known. */
  progress?: (message: string, fraction?: number) => void;
}
