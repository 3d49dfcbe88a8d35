// Values that a watch writes out. It knows no types, so theirs has no package and one constructor.
import { DamlRecord, Enum, NONE, Optional, Variant } from '../../daml/engine';
import type { DamlValue, Layout, Variable } from '../../daml/engine';

const layoutOf = (entityName: string, names: string[], moduleName = ''): Layout => ({
  ref: { packageId: '', moduleName, entityName },
  names,
});

/** With no argument, it stands for that constructor whatever it holds. */
export function constructed(name: string, argument?: DamlValue): DamlValue {
  if (argument === undefined) return name === 'None' ? NONE : new Enum(layoutOf(name, [name]), 0);
  return name === 'Some'
    ? new Optional(argument)
    : new Variant(layoutOf(name, [name]), 0, argument);
}

export const recordOf = (name: string, fields: Variable[]): DamlRecord =>
  new DamlRecord(
    layoutOf(
      name,
      fields.map((field) => field.name),
    ),
    fields.map(({ value }) => value),
  );

export const tupleOf = (items: DamlValue[]): DamlRecord =>
  new DamlRecord(
    layoutOf(
      `Tuple${items.length}`,
      items.map((_, at) => `_${at + 1}`),
      'DA.Types',
    ),
    items,
  );

export const isBareConstructor = (value: DamlValue): boolean =>
  value instanceof Enum && value.layout.ref.packageId === '';
