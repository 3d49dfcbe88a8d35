// What needs the source: where a test failed, and what tests cover.
import type { Dar } from '../../daml/dar/read-dar';
import {
  ScriptRunner,
  type ScriptDefinition,
  type ScriptFailure,
  type TestOptions,
} from '../../daml/script';
import { HitCounter, inventoryOf } from '../../daml/script/coverage';
import { FailureStacks } from '../../daml/script/failure-stacks';
import type { StackFrame } from '../../daml/trace/call-stack';
import { stackLines } from '../../daml/trace/stack-trace';
import type { FileInventory, TestFailure, TestFrame } from './reports';
import { Sources } from './sources';
import type { DarSource } from './suites';

/** A recursion may be a million deep. */
const MAX_FRAMES = 50;

export class Positions {
  constructor(
    private readonly dar: Dar,
    private readonly sources: Sources,
  ) {}

  countingRunner(): { runner: ScriptRunner; counter: HitCounter } {
    const counter = new HitCounter();
    const packages = this.sources.placedWhereKnown;
    return { runner: new ScriptRunner(this.dar, { packages, observer: counter }), counter };
  }

  inventory(): FileInventory[] {
    return inventoryOf(this.sources.map, this.dar.packages.values()).map((module) => ({
      ...module,
      file: this.sources.fileOf(module.packageName, module.path),
    }));
  }

  private framesOf(top: StackFrame | undefined): TestFrame[] {
    return stackLines(top)
      .slice(0, MAX_FRAMES)
      .map((line) => ({ ...line, file: this.sources.fileOf(line.packageName, line.path) }));
  }

  /** What the compiler wrote down, for when the run cannot be repeated. */
  private askedAt({ locations }: ScriptFailure): TestFrame[] {
    const { name, version } = this.dar.main;
    return locations.map(({ packageName: given, moduleName, line }, at) => {
      const packageName = given === 'main' ? `${name}-${version}` : given;
      const path = `${moduleName.replaceAll('.', '/')}.daml`;
      const file = this.sources.fileOf(packageName, path);
      return { name: locations[at + 1]?.called ?? moduleName, packageName, path, line, file };
    });
  }

  /** Runs the test again, and follows its stack. */
  async explain(
    script: ScriptDefinition,
    failure: ScriptFailure,
    options: TestOptions,
  ): Promise<TestFailure> {
    const unexplained = { ...failure, scriptStack: this.askedAt(failure), submissionStack: [] };
    if (['TIME_LIMIT', 'ENGINE_LIMIT', 'INTERPRETATION_TIME_EXCEEDED'].includes(failure.code))
      return unexplained;
    const stacks = new FailureStacks();
    // Code of its own, since a top-level value tells where it was made only once.
    const runner = new ScriptRunner(this.dar, { packages: this.sources.map, observer: stacks });
    const again = await runner.test(script, { ...options, skipsSleep: true });
    if (again.ok || again.failure.code !== failure.code) return unexplained;
    const scriptStack = this.framesOf(stacks.script);
    return {
      ...failure,
      scriptStack: scriptStack.length > 0 ? scriptStack : unexplained.scriptStack,
      submissionStack: failure.rejection ? this.framesOf(stacks.submission) : [],
    };
  }
}

export const readPositions = async (dar: Dar, sources: readonly DarSource[]): Promise<Positions> =>
  new Positions(dar, await Sources.read(dar, sources));
