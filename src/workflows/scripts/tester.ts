// Runs tests on the thread that it is on, one at a time.
import type { Dar } from '../../daml/dar/read-dar';
import { showValue } from '../../daml/engine';
import { once } from '../../daml/lf/interned';
import { contractsAfter, requireScript, ScriptRunner } from '../../daml/script';
import type { HitCounter, TestOptions, ScriptDefinition, ScriptFailure } from '../../daml/script';
import type { Positions } from './positions';
import type { FileInventory, TestFailure, TestReport, TestSettings } from './reports';
import { darOf, type TestSuite } from './suites';

export const DEFAULT_TIME_LIMIT_MS = 60_000;
/** Of one test. A loop that prints must not use up the memory. */
const MAX_TRACES = 10_000;

export type SuiteFiles = Pick<TestSuite, 'dar' | 'sources'>;

/** This thread, or a worker. */
export interface Lane {
  test(suite: SuiteFiles, name: string): Promise<TestReport>;
  inventory(suite: SuiteFiles): Promise<FileInventory[]>;
}

class SuiteTester {
  /** Only failures and coverage need these. */
  private readonly positions = once(async (): Promise<Positions> =>
    (await import('./positions')).readPositions(this.dar, this.suite.sources),
  );
  private readonly runner = once(
    async (): Promise<{ runner: ScriptRunner; counter?: HitCounter }> =>
      this.settings.coverage
        ? (await this.positions()).countingRunner()
        : { runner: new ScriptRunner(this.dar) },
  );

  constructor(
    readonly suite: SuiteFiles,
    private readonly dar: Dar,
    private readonly settings: TestSettings,
    private readonly signal?: AbortSignal,
  ) {}

  private get options(): TestOptions {
    const { timeLimitMs = DEFAULT_TIME_LIMIT_MS, protocolVersion } = this.settings;
    return { timeLimitMs, protocolVersion, signal: this.signal };
  }

  async test(name: string): Promise<TestReport> {
    const script = requireScript(this.dar.main, name);
    const { runner, counter } = await this.runner();
    const traces: string[] = [];
    const trace = (text: string): void => {
      if (traces.length < MAX_TRACES) traces.push(text);
      else traces[MAX_TRACES] = '… and more, which was not kept.';
    };
    const start = performance.now();
    const outcome = await runner.test(script, { ...this.options, trace });
    const { ok, ledger } = outcome;
    return {
      dar: this.suite.dar,
      name,
      ok,
      transactions: ledger.transactionCount,
      activeContracts: ledger.activeContractCount,
      milliseconds: Math.round(performance.now() - start),
      traces,
      failure: outcome.ok ? undefined : await this.explain(script, outcome.failure),
      history: !this.settings.history
        ? undefined
        : {
            steps: ledger.steps,
            contracts: contractsAfter(ledger.steps),
            result: outcome.ok ? showValue(outcome.result, Infinity) : undefined,
          },
      hits: counter?.take(),
    };
  }

  private async explain(script: ScriptDefinition, failure: ScriptFailure): Promise<TestFailure> {
    return (await this.positions()).explain(script, failure, this.options);
  }

  async inventory(): Promise<FileInventory[]> {
    return (await this.positions()).inventory();
  }
}

/** It keeps the compiled code of one DAR at a time. */
export class Tester implements Lane {
  private current: SuiteTester | undefined;

  constructor(
    private readonly settings: TestSettings,
    private readonly signal?: AbortSignal,
  ) {}

  private async of(suite: SuiteFiles): Promise<SuiteTester> {
    if (this.current?.suite.dar !== suite.dar) {
      this.current = new SuiteTester(suite, await darOf(suite), this.settings, this.signal);
    }
    return this.current;
  }

  async test(suite: SuiteFiles, name: string): Promise<TestReport> {
    return (await this.of(suite)).test(name);
  }

  async inventory(suite: SuiteFiles): Promise<FileInventory[]> {
    return (await this.of(suite)).inventory();
  }
}
