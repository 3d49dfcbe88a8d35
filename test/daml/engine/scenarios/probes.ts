// A probe is a pure function, made into a choice that tries it on a list of cases.
import { e, PackageBuilder, t, type Term } from '../../../../src/daml/builder';
import type { ModuleBuilder } from '../../../../src/daml/builder/module-builder';
import type { Archive } from '../../../../src/daml/lf/archive';
import type { BuiltinName, Type } from '../../../../src/daml/lf/ast';
import { commandsOn, unlabelled, value } from '../../../support/daml/commands';
import { withContentNames, type Scenario } from '../../../support/daml/scenario';
import { showOutcome, showValue, type Json } from '../../../support/daml/transcript';

export interface Probe {
  name: string;
  params: Type[];
  body: (...args: Term[]) => Term;
  cases: unknown[][];
  /** Cases that end the whole command, so each is sent alone. */
  fatal?: unknown[][];
}

export const builtin = (
  name: BuiltinName,
  params: Type[],
  cases: unknown[][],
  fatal?: unknown[][],
): Probe => ({
  name,
  params,
  body: (...args) => e.call(name, ...args),
  cases,
  fatal,
});

export const singles = (items: unknown[]) => items.map((item) => [item]);
export const pairs = (left: unknown[], right = left) =>
  left.flatMap((a) => right.map((b) => [a, b]));

export function buildProbes(
  name: string,
  declare: (module: ModuleBuilder) => Probe[],
  dependencies?: Archive[],
) {
  const pkg = new PackageBuilder({ name, lfVersion: '2.3', dependencies });
  const module = pkg.module('Probes');
  const attempt = module.variant('Attempt', { Ok: t.variable('a'), Caught: t.text }, ['a']);
  const bench = module.template('Bench', {
    fields: { party: t.party },
    signatories: (contract) => e.get(contract, 'party'),
  });
  const probes = declare(module);
  for (const { name: choice, params, body } of probes) {
    const names = params.map((_, at) => `arg${at}`);
    const args = module.record(
      `${choice}_Args`,
      Object.fromEntries(names.map((n, at) => [n, params[at]])),
    );
    const evaluate = (given: Term) => body(...names.map((field) => e.get(given, field)));
    const result = t.apply(attempt, evaluate({ expr: e.unit.expr, type: args }).type);
    const tryOne = (given: Term) =>
      e.tryCatch(e.pure(e.variant(result, 'Ok', evaluate(given))), (exception) =>
        e.some(e.pure(e.variant(result, 'Caught', e.call('ANY_EXCEPTION_MESSAGE', exception)))),
      );
    const step = e.lambda({ given: args, later: t.update(t.list(result)) }, (given, later) =>
      e.block((run) => e.pure(e.cons([run(tryOne(given), 'first')], run(later, 'rest')))),
    );
    bench.choice(choice, {
      fields: { cases: t.list(args) },
      returns: t.list(result),
      consuming: false,
      controllers: ({ contract }) => e.get(contract, 'party'),
      body: ({ arg }) => e.call('FOLDR', step, e.pure(e.nil(result)), e.get(arg, 'cases')),
    });
  }
  return { dar: pkg.build(), probes };
}

/** Keys and signatures would fill the page. */
const brief = (argument: string) => argument.replace(/(\w{12})\w{60,}(\w{8})/g, '$1…$2');

export function probeScenario(name: string, declare: (module: ModuleBuilder) => Probe[]): Scenario {
  return {
    name,
    dars: withContentNames((suffix) => [buildProbes(`${name}${suffix}`, declare).dar]),
    async play(script, dar) {
      const bench = commandsOn(dar, 'Probes:Bench');
      await script.send(bench.create({ party: '@Alice' }));
      const attempt = async (choice: string, cases: unknown[][]) => {
        const argument = { cases: cases.map((args) => unlabelled(...args)) };
        const outcome = await script.send(bench.exercise('#0', choice, argument));
        const results: string[] =
          'events' in outcome
            ? outcome.events[0].exercised.exerciseResult.list.elements.map(({ variant }: Json) =>
                variant.constructor === 'Ok'
                  ? showValue(variant.value)
                  : `throws ${showValue(variant.value)}`,
              )
            : cases.map(() => showOutcome(outcome, String)[0]);
        const shown = cases.map((args) =>
          args.map((arg) => brief(showValue(value(arg)))).join(' '),
        );
        return shown.map((args, at) => `${choice} ${args} = ${results[at]}`);
      };
      const batches = buildProbes(name, declare).probes.flatMap(
        ({ name: choice, cases, fatal = [] }) =>
          [cases, ...fatal.map((args) => [args])]
            .filter((batch) => batch.length > 0)
            .map((batch) => () => attempt(choice, batch)),
      );
      while (batches.length > 0) {
        const lines = await Promise.all(batches.splice(0, 12).map((send) => send()));
        script.lines.push(...lines.flat());
      }
    },
  };
}
