// Which errors ended a start, and which came before one: only the first are worth a doctor's look.
const ofStarts = new WeakSet<object>();

export function markAsEndingStart(error: unknown): void {
  if (error instanceof Error) ofStarts.add(error);
}

export const endedStart = (error: unknown): boolean =>
  error instanceof Error && ofStarts.has(error);
