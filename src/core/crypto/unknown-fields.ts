import { isMessage, type Message } from '@bufbuild/protobuf';

/**
 * Names each field that a decoded message carries and its schema lacks, like `Exercise field 18`.
 * A newer node may hash or act on such a field, and nothing here can show it.
 */
export function unknownFieldsOf(message: Message): string[] {
  const found = new Set<string>();
  const visit = (item: unknown): void => {
    if (typeof item !== 'object' || item === null || item instanceof Uint8Array) return;
    if (isMessage(item)) {
      const name = item.$typeName.slice(item.$typeName.lastIndexOf('.') + 1);
      for (const { no } of item.$unknown ?? []) found.add(`${name} field ${no}`);
    }
    for (const member of Object.values(item)) visit(member);
  };
  visit(message);
  return [...found];
}
