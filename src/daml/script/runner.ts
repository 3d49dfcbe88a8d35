import type { Dar } from '../dar/read-dar';
import { CompiledProgram, type DamlValue, type Program } from '../engine';
import type { Coroutine } from '../engine/runtime/code';
import type { Package, PackageResolver } from '../lf/ast';
import { compareVersions, requirePackage } from '../lf/lookup';
import type { ScriptLedger } from './base/ledger';
import { Library } from './base/library';
import { Pace } from './base/pace';
import type { ScriptDefinition } from './find';
import { IdeLedger, type IdeLedgerOptions } from './ide-ledger/ide-ledger';
import type { ScriptObserver } from './observer';
import { scriptReplacements } from './replacements';
import { ScriptSession, type ScriptOutcome } from './session';

export interface RunnerOptions {
  /** The DAR's packages in another form, such as a `SourceMap` of them. */
  readonly packages?: PackageResolver;
  readonly observer?: ScriptObserver;
}

export interface ScriptOptions {
  /** Once it aborts, the run rejects with its reason. */
  readonly signal?: AbortSignal;
  readonly timeLimitMs?: number;
  readonly argument?: DamlValue;
  /** Receives Daml's `debug` and `trace`. */
  readonly trace?: (text: string) => void;
}

export type TestOptions = ScriptOptions &
  Partial<Pick<IdeLedgerOptions, 'protocolVersion' | 'skipsSleep'>>;

/** Runs the scripts of one DAR, which share its compiled code and its top-level values. */
export class ScriptRunner {
  readonly program: Program;
  private readonly packages: readonly Package[];
  private readonly libraries = new Map<string, Library>();

  constructor(
    private readonly dar: Pick<Dar, 'packages'>,
    { packages = dar.packages, observer }: RunnerOptions = {},
  ) {
    this.program = new CompiledProgram(packages, observer, scriptReplacements());
    this.packages = [...dar.packages.values()];
  }

  /** Runs it on a fresh IDE ledger. `onLedger` is given that before the script starts. */
  async test(
    script: ScriptDefinition,
    options: TestOptions = {},
    onLedger?: (ledger: IdeLedger) => void,
  ): Promise<ScriptOutcome & { readonly ledger: IdeLedger }> {
    const { protocolVersion = this.protocolVersionOf(script), trace, skipsSleep } = options;
    const { program, packages } = this;
    const pace = new Pace(options.timeLimitMs, options.signal);
    const ledger = new IdeLedger({ program, packages, pace, protocolVersion, trace, skipsSleep });
    onLedger?.(ledger);
    return { ...(await this.start(script, ledger, pace, options)), ledger };
  }

  run(
    script: ScriptDefinition,
    ledger: ScriptLedger,
    options: ScriptOptions = {},
  ): Promise<ScriptOutcome> {
    return this.start(script, ledger, new Pace(options.timeLimitMs, options.signal), options);
  }

  /** The one that its SDK tests by. A development build has the version 0.0.0. */
  private protocolVersionOf({ libraryId }: ScriptDefinition): 34 | 35 {
    const { version } = requirePackage(this.dar.packages, libraryId);
    return version.startsWith('3.') && compareVersions(version, '3.5') < 0 ? 34 : 35;
  }

  private libraryOf({ libraryId }: ScriptDefinition): Library {
    if (!this.libraries.has(libraryId)) {
      const ids = [...this.dar.packages.keys()];
      this.libraries.set(libraryId, new Library(this.dar.packages, ids, libraryId));
    }
    return this.libraries.get(libraryId)!;
  }

  private start(
    script: ScriptDefinition,
    ledger: ScriptLedger,
    pace: Pace,
    { argument, trace, signal }: ScriptOptions,
  ): Promise<ScriptOutcome> {
    signal?.throwIfAborted();
    const { program } = this;
    function* make(): Coroutine {
      // It is evaluated anew, so that an observer sees its first statement each time.
      const value = yield [program.global(script.ref).evaluate];
      return argument === undefined ? value : yield [value, argument];
    }
    return new ScriptSession(program, this.libraryOf(script), ledger, pace, trace).outcomeOf(
      make(),
    );
  }
}
