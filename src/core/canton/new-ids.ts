// Fresh ids in the shapes that Canton gives them.
import { randomFillSync } from 'node:crypto';

const SIZE = 32;
// One call to the system's generator serves many ids.
const pool = Buffer.alloc(SIZE * 256);
let used = pool.length;

/** 32 random bytes in hex, after a prefix. */
function randomHex(prefix = ''): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  return prefix + pool.toString('hex', used, (used += SIZE));
}

export const newUpdateId = (): string => randomHex('1220');

export const newReassignmentId = (): string => randomHex('001220');

/** A contract id as it is inside its own transaction, before it gets its suffix. */
export const newLocalContractId = (): string => randomHex('00');
