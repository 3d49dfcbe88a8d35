// The same script always gets the same ids, so that it can be run again to explain or debug it.
import { createHash } from 'node:crypto';

const hex8 = (value: number): string => (value >>> 0).toString(16).padStart(8, '0');

/** Odd, so that no two counts give one product, and large, so that ids differ from their start. */
const SCATTER = 0x9e3779b1;

/** The generator that `java.util.Random` specifies. */
const [MULTIPLIER, INCREMENT] = [0x5deece66dn, 11n];

export class Ids {
  private contractCount = 0;
  private secretCount = 0;
  /** As from the seed 0, which gives the names that the official runner gives. */
  private seed = MULTIPLIER;

  readonly contractId = (): string =>
    `00${hex8(Math.imul(++this.contractCount, SCATTER)).repeat(9)}`;

  partySuffix(): string {
    for (let half = 0; half < 2; half++) {
      this.seed = BigInt.asUintN(48, this.seed * MULTIPLIER + INCREMENT);
    }
    return hex8(Number(this.seed >> 16n));
  }

  secret(): Uint8Array {
    return createHash('sha256').update(`test key ${this.secretCount++}`).digest();
  }
}
