// Variables under the names that the source gives them.
import {
  childrenOf,
  DamlRecord,
  listOf,
  Party,
  Timestamp,
  type DamlValue,
  type Variable,
} from '../daml/engine';
import { unmangle } from '../daml/lf/lookup';
import type { StackFrame } from '../daml/trace/call-stack';

const fieldsOf = (value: DamlValue | undefined): Variable[] =>
  value instanceof DamlRecord ? childrenOf(value) : [];

export interface FrameVariables {
  /** What the code has bound, in that order; then its arguments' fields, `this` and `self`. */
  locals: Variable[];
  /** The fields of `this`. */
  contract: Variable[];
  ledger: Variable[];
}

const firstOfEachName = (variables: Variable[]): Variable[] =>
  variables.filter(({ name }, at) => variables.findIndex((each) => each.name === name) === at);

const boundIn = ({ scope }: StackFrame): Variable[] =>
  scope.variables().map(({ name, value }) => ({ name: unmangle(name), value }));

const outermost = (variables: Variable[], wanted: string): Variable | undefined =>
  variables.findLast(({ name }) => name === wanted);

/** A method has the `self` of the choice that called it on the same contract. */
function selfOfMethod(
  { caller }: StackFrame,
  contract: Variable | undefined,
): Variable | undefined {
  if (caller?.position.routine.kind !== 'choice') return undefined;
  const bound = boundIn(caller);
  return outermost(bound, 'this')?.value === contract?.value ? outermost(bound, 'self') : undefined;
}

/** The compiler keeps no name that a record pattern binds, so they are read from the record. */
function patternFields({ position: { routine } }: StackFrame, bound: Variable[]): Variable[] {
  const fields = routine.unnamedParameters.flatMap((name) =>
    fieldsOf(outermost(bound, name)?.value),
  );
  const isWanted = (name: string): boolean =>
    routine.kind === 'method' || routine.patternNames().has(name);
  return fields.filter(
    ({ name }) => isWanted(name) && fields.filter((each) => each.name === name).length === 1,
  );
}

export function variablesOf(frame: StackFrame, ledgerTime: bigint): FrameVariables {
  const { names, kind } = frame.position.routine;
  const bound = boundIn(frame);
  const isChoice = kind === 'choice' || kind === 'controllers';
  const hasContract = kind !== 'function' && kind !== 'instance';
  const given = isChoice ? ['arg', 'this', 'self'] : hasContract ? ['this'] : [];
  const [arg, contract, ownSelf] = ['arg', 'this', 'self'].map((wanted) =>
    given.includes(wanted) ? outermost(bound, wanted) : undefined,
  );
  const self = kind === 'method' ? selfOfMethod(frame, contract) : ownSelf;
  // The compiler numbers a name that it has used before, and makes others up.
  const written = bound.flatMap(({ name, value }) => {
    const known = [name, name.replace(/\d+$/, '')].find((each) => names().has(each));
    return known && known !== '_' && !given.includes(known) ? [{ name: known, value }] : [];
  });
  const argumentFields = isChoice ? fieldsOf(arg?.value) : patternFields(frame, bound);
  const implicit = [...argumentFields, ...[contract ?? [], self ?? []].flat()];
  return {
    locals: firstOfEachName([...firstOfEachName(written).reverse(), ...implicit]),
    contract: fieldsOf(contract?.value),
    ledger: [
      { name: 'authorizers', value: listOf(frame.scope.authorizers.map((id) => new Party(id))) },
      { name: 'ledgerTime', value: new Timestamp(ledgerTime) },
    ],
  };
}
