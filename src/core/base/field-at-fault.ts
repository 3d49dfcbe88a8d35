// Which field of an input an error is about, kept apart from the error's wording.
const fields = new WeakMap<object, string>();

/** Gives the error back. `field` is a name or a path, such as `commands[0].templateId`. */
export function atField<Thrown>(error: Thrown, field: string | undefined): Thrown {
  if (field && error instanceof Error) fields.set(error, field);
  return error;
}

export const fieldAtFault = (error: unknown): string | undefined =>
  error instanceof Error ? fields.get(error) : undefined;
