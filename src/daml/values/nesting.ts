// Canton writes optionals as lists where one is directly inside another in a type's definition.
// One that gets there as the argument of a type parameter does not count.
import type { DataType, Type, Typed } from '../lf/ast';
import { argsOf, membersOf } from '../lf/types';

const asArguments = new WeakSet<Type>();

function asArgument(type: Type): Type {
  const copy = { ...type };
  asArguments.add(copy);
  return copy;
}

/** As `membersOf`, remembering which types came in as arguments. */
export const membersWithArguments = (data: DataType, args: readonly Type[]): readonly Typed[] =>
  membersOf(data, args.map(asArgument));

/** What `item` holds, if it is itself written as an optional. */
export const nestedOptional = (item: Type): Type | undefined =>
  asArguments.has(item) ? undefined : argsOf(item, 'OPTIONAL')?.[0];
