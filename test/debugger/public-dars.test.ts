import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readDar } from '../../src/daml/dar/read-dar';
import type { Outcome } from '../../src/daml/engine';
import { Recording } from '../../src/daml/trace/recording';
import { SourceMap } from '../../src/daml/source-map';
import { withPackages } from '../../src/daml/trace/stack-trace';
import type { StackFrame } from '../../src/daml/trace/call-stack';
import type { Code } from '../../src/daml/source-map/code-tree';
import { toJsonText } from '../../src/core/base/json';
import { parseInstant } from '../../src/core/base/time';
import { EngineBackend } from '../support/daml/engine-backend';
import { Stage } from '../support/daml/stage';
import { darFile, hasDars, hasShared, needs, sharedFile, withDars } from '../support/outside';
import { alignments, choiceStatements, publicDars } from './placements';

/** The compiler's positions in some code, outermost first. Lifted values may hold another's. */
const positionsIn = ({ expr, children }: Code) =>
  expr.kind === 'value'
    ? []
    : [...(expr.kind === 'located' ? [expr.location] : []), ...children.flatMap(positionsIn)];

withDars('positions in the public DARs', () => {
  const dars = publicDars();

  test('are found for 95% of the statements in choices', () => {
    const { placed, all } = choiceStatements(dars);
    expect(all).toBeGreaterThan(1400);
    expect(placed / all).toBeGreaterThanOrEqual(0.95);
  });

  test("agree with the compiler's, where it gives some", () => {
    const wrong: string[] = [];
    let checked = 0;
    for (const { name, placed } of dars.flatMap((dar) => [...alignments(dar, 'function')])) {
      for (const code of placed) {
        const { line, endLine } = code.span!;
        // The outermost may be that of a whole function, or of the name that it was inlined for.
        const positions = positionsIn(code).slice(0, 3);
        if (positions.length === 0) continue;
        checked++;
        if (
          !positions.some(
            (at) => at.startLine <= endLine && line <= at.endLine && at.endLine <= endLine,
          )
        ) {
          wrong.push(`${name}:${line + 1}`);
        }
      }
    }
    // In `let minimal = … in minimal` the compiler leaves one expression for both lines.
    expect(wrong.filter((place) => place !== 'shrinkSequence:30')).toEqual([]);
    expect(checked).toBeGreaterThan(1400);
  });
});

const textAt = ({ position: { routine, span } }: StackFrame) =>
  routine.file.text
    .split('\n')
    .slice(span.line, span.endLine + 1)
    .join('\n');

const summaryOf = (outcome: Outcome) =>
  toJsonText(outcome.ok ? outcome.transaction : [outcome.failure.message, outcome.roots]);

needs(
  'CANTON_SHARED and CANTON_DARS',
  hasShared && hasDars,
  'recorded commands, when debugged',
  () => {
    test('end the same, fail on the line that has their message, and act on lines that act', async () => {
      const seen = { messages: 0, nodes: 0 };
      for (const file of readdirSync(sharedFile('canton/outcomes'))) {
        const {
          dar: name,
          ledgerTime,
          steps,
        } = JSON.parse(gunzipSync(readFileSync(sharedFile('canton/outcomes', file))).toString());
        const dar = readDar(readFileSync(darFile(name)));
        const backend = new EngineBackend();
        await backend.setTime(parseInstant(ledgerTime));
        const stage = await Stage.open(backend, dar);
        const map = new SourceMap(backend.packages, (id, module) =>
          id === dar.main.id ? dar.sourceOf(module) : undefined,
        );
        for (const step of steps) {
          const submission = stage.submission(step);
          const observer = new Recording();
          const outcome = backend.dryRun(submission, {
            ...withPackages(backend.optionsFor(submission), map),
            observer,
          });
          observer.finish(outcome);
          expect(summaryOf(outcome)).toBe(summaryOf(backend.dryRun(submission)));

          const top = observer.frames.at(-1);
          const message = outcome.ok
            ? undefined
            : /category \d+\): (?:The requirement ')?([\w >=<.'-]{12,}?)(?:' was not met\.)?$/.exec(
                outcome.failure.message,
              )?.[1];
          if (message && [...dar.sources.values()].some((text) => text.includes(`"${message}"`))) {
            const stack: string[] = [];
            for (let frame = top; frame; frame = frame.caller) stack.push(textAt(frame));
            expect.soft(stack.slice(0, 2).join('\n')).toContain(message);
            seen.messages++;
          }
          for (const [node, at] of observer.began) {
            const frame = observer.frames[at];
            if (!frame) continue;
            expect
              .soft(textAt(frame))
              .toMatch(node.kind === 'exercise' ? /exercise|archive/ : node.kind);
            seen.nodes++;
          }
          await stage.send(step);
        }
      }
      expect(seen.messages).toBeGreaterThan(20);
      expect(seen.nodes).toBeGreaterThan(100);
    });
  },
);
