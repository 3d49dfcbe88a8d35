// What a run of tests gives. All of it is plain data, as it passes between threads.
import type {
  ContractHistory,
  Hits,
  LedgerStep,
  ModuleInventory,
  ScriptFailure,
} from '../../daml/script';
import type { StackLine } from '../../daml/trace/stack-trace';

export interface TestFrame extends StackLine {
  /** On disk; known only for a project's DAR. */
  readonly file?: string;
}

export interface TestFailure extends ScriptFailure {
  /** Innermost first. The first is the script's line. */
  readonly scriptStack: readonly TestFrame[];
  /** Inside the submission that failed, innermost first. */
  readonly submissionStack: readonly TestFrame[];
}

export interface TestReport {
  /** Of its suite. */
  readonly dar: string;
  /** `Module:name` */
  readonly name: string;
  readonly ok: boolean;
  /** Commits alone. */
  readonly transactions: number;
  readonly activeContracts: number;
  readonly milliseconds: number;
  /** What `debug` printed. */
  readonly traces: readonly string[];
  readonly failure?: TestFailure;
  /** With the option `history`. `result` is what the script gave, on one line. */
  readonly history?: {
    readonly steps: readonly LedgerStep[];
    readonly contracts: readonly ContractHistory[];
    readonly result?: string;
  };
  /** With the option `coverage`. */
  readonly hits?: Hits;
}

export type FileInventory = ModuleInventory & Pick<TestFrame, 'file'>;

/** How each test is run. */
export interface TestSettings {
  /** For each test; 60 seconds unless given. */
  readonly timeLimitMs?: number;
  /** By default, the one that the DAR's SDK tests by. */
  readonly protocolVersion?: 34 | 35;
  readonly coverage?: boolean;
  readonly history?: boolean;
}
