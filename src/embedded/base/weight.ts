/** A text or bytes of this length take about as much memory as a small object. */
const BYTES_AN_OBJECT = 64;

/** Roughly how many small objects some plain data amounts to. Counting stops at `limit`. */
export function weightOf(data: unknown, limit: number): number {
  if (typeof data === 'string') return data.length / BYTES_AN_OBJECT;
  if (typeof data !== 'object' || data === null) return 0;
  if (data instanceof Uint8Array) return data.length / BYTES_AN_OBJECT;
  let weight = 1;
  if (Array.isArray(data)) {
    for (let at = 0; at < data.length && weight < limit; at++)
      weight += weightOf(data[at], limit - weight);
  } else {
    for (const key in data) weight += weightOf(data[key as keyof object], limit - weight);
  }
  return weight;
}
