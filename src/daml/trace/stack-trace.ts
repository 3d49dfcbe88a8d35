import type { Command } from '#proto/ledger';
import { plural } from '../../core/base/words';
import { startCommands, type Failure, type Outcome, type Run, type RunOptions } from '../engine';
import type { PackageResolver } from '../lf/ast';
import { CallStack, type StackFrame } from './call-stack';
import type { SourceMap } from '../source-map/source-map';

const INNERMOST = 30;
const OUTERMOST = 10;
/** Following the stack is slow, and a run that is longer than this is a loop that does not end. */
const TRACED_STEPS = 3_000_000;

export interface StackLine {
  name: string;
  packageName: string;
  /** Absent where the package has no source. */
  path?: string;
  /** From 1. */
  line?: number;
}

export function stackLines(top: StackFrame | undefined, most = Infinity): StackLine[] {
  const lines: StackLine[] = [];
  for (let frame = top; frame && lines.length < most; frame = frame.caller) {
    const { routine, span } = frame.position;
    const { packageName, path, rendered } = routine.file;
    lines.push({
      name: routine.name,
      packageName,
      ...(!rendered && { path, line: span.line + 1 }),
    });
  }
  return lines;
}

const textLines = (top: StackFrame | undefined, most?: number): string[] =>
  stackLines(top, most).map(
    ({ name, packageName, path, line }) =>
      `at ${name} (${path ? `${path}:${line}` : `${packageName}, no source`})`,
  );

/** Innermost first, one frame a line; `undefined` when no Daml code was running. */
export function stackText(top: StackFrame | undefined): string | undefined {
  if (!top) return undefined;
  const hidden = top.depth - INNERMOST - OUTERMOST;
  if (hidden <= 1) return textLines(top).join('\n');
  // An endless recursion has very many frames, so only those that are shown are worded.
  let outer = top;
  while (outer.depth > OUTERMOST) outer = outer.caller!;
  const gap = `… ${plural(hidden, 'more frame')}`;
  return [...textLines(top, INNERMOST), gap, ...textLines(outer)].join('\n');
}

/** The same options, but for other packages. */
export const withPackages = (options: RunOptions, packages: PackageResolver): RunOptions => ({
  ...options,
  ledger: {
    packages,
    preferredPackage: (name) => options.ledger.preferredPackage(name),
    contract: (contractId) => options.ledger.contract(contractId),
    contractsByKey: (key, templateId) => options.ledger.contractsByKey(key, templateId),
  },
});

/**
 * The Daml stack trace of commands that failed, found by running them again: so a run that
 * succeeds pays nothing. Keep the source map between calls. `finish` may start the run anew.
 */
export async function damlStackOf(
  failure: Failure,
  commands: readonly Command[],
  options: RunOptions,
  sourceMap: SourceMap,
  finish: (start: () => Run) => Promise<Outcome>,
): Promise<string | undefined> {
  if (failure.frames.length === 0 && !failure.authority && !/PRECONDITION/.test(failure.code)) {
    return undefined;
  }
  let observer!: CallStack;
  const outcome = await finish(() =>
    startCommands(commands, {
      ...withPackages(options, sourceMap),
      observer: (observer = new CallStack()),
      trace: undefined,
      stepBudget: TRACED_STEPS,
    }),
  );
  if (outcome.ok || outcome.failure.code !== failure.code) return undefined;
  return stackText(observer.frameOf(outcome.failure));
}
