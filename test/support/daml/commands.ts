// Commands and values as protobuf's JSON, written briefly.
import type { Dar } from '../../../src/daml/dar/read-dar';
import type { Json } from './transcript';

class Raw {
  constructor(readonly json: Json) {}
}

/** `5n` is an Int64, `'@Alice'` a party, `'#3'` a contract id, `null` unit and `{}` a record. */
export function value(input: unknown): Json {
  if (input instanceof Raw) return input.json;
  if (input === null) return { unit: {} };
  if (typeof input === 'bigint') return { int64: String(input) };
  if (typeof input === 'boolean') return { bool: input };
  if (typeof input === 'string') {
    if (/^@[A-Z]/.test(input)) return { party: input };
    return /^#\d+$/.test(input) ? { contractId: input } : { text: input };
  }
  if (Array.isArray(input)) return { list: { elements: input.map(value) } };
  const fields = Object.entries(input!).map(([label, field]) => ({ label, value: value(field) }));
  return { record: { fields } };
}

export const raw = (json: Json) => new Raw(json);
export const numeric = (digits: string) => raw({ numeric: digits });
export const date = (days: number) => raw({ date: days });
export const time = (micros: bigint) => raw({ timestamp: String(micros) });
export const none = raw({ optional: {} });
export const some = (input: unknown) => raw({ optional: { value: value(input) } });
export const enumOf = (constructor: string) => raw({ enum: { constructor } });
export const variant = (constructor: string, input: unknown = null) =>
  raw({ variant: { constructor, value: value(input) } });
export const unlabelled = (...fields: unknown[]) =>
  raw({ record: { fields: fields.map((field) => ({ value: value(field) })) } });
export const genMap = (...pairs: [unknown, unknown][]) =>
  raw({ genMap: { entries: pairs.map(([k, v]) => ({ key: value(k), value: value(v) })) } });
export const textMap = (...pairs: [string, unknown][]) =>
  raw({ textMap: { entries: pairs.map(([key, v]) => ({ key, value: value(v) })) } });

/** The commands on a template or interface, named `Module:Name`, of a DAR or a `#package-name`. */
export function commandsOn(where: Dar | string, name: string) {
  const [moduleName, entityName] = name.split(':');
  const packageId = typeof where === 'string' ? where : where.mainPackageId;
  const templateId = { packageId, moduleName, entityName };
  const choiceOf = (choice: string, argument: unknown) => ({
    templateId,
    choice,
    choiceArgument: value(argument),
  });
  return {
    create: (payload: unknown) => ({
      create: { templateId, createArguments: value(payload).record },
    }),
    exercise: (contractId: string, choice: string, argument: unknown = {}) => ({
      exercise: { contractId, ...choiceOf(choice, argument) },
    }),
    exerciseByKey: (key: unknown, choice: string, argument: unknown = {}) => ({
      exerciseByKey: { contractKey: value(key), ...choiceOf(choice, argument) },
    }),
    createAndExercise: (payload: unknown, choice: string, argument: unknown = {}) => ({
      createAndExercise: { createArguments: value(payload).record, ...choiceOf(choice, argument) },
    }),
  };
}
