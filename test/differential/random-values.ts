// Well-typed values, as protobuf's JSON: mostly plausible ones, with edges among them.
import type { PackageResolver, Ref, Type } from '../../src/daml/lf/ast';
import { lookup } from '../../src/daml/lf/lookup';
import { formatType, membersOf } from '../../src/daml/lf/types';
import { DAY, HOUR } from '../../src/core/base/time';
import { PARTIES } from '../support/daml/stage';
import type { Json } from '../support/daml/transcript';

/** A seeded xorshift. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1) | 1;
  }

  below(limit: number) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * limit);
  }

  chance = (percent: number) => this.below(100) < percent;
  pick = <T>(items: readonly T[]) => items[this.below(items.length)];
  digits = (count: number) => Array.from({ length: count }, () => this.below(10)).join('');
}

export interface World {
  packages: PackageResolver;
  now: bigint;
  /** The aliases of contracts that are of this template or interface; of any, given none. */
  contractsOf(ref?: Ref): string[];
}

/** There is no value of the type, or none that is small enough. */
export class Uninhabited extends Error {}

const MAX_DEPTH = 16;
const TEXTS = ['', 'a', 'b', 'Amulet', '42', '-1.50', 'ab01', 'é\uffff', '😀', ' "q"\\\n'];
const INT_EDGES = [0n, -1n, 2n ** 31n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];

export class ValueMaker {
  /** Parts of accepted commands, by type: reusing them gets past `ensure` and equality checks. */
  private readonly proven = new Map<string, Json[]>();
  private made: [string, Json][] = [];
  private edgeChance = 0;
  private party = PARTIES[0];

  constructor(
    private readonly random: Random,
    private readonly world: World,
  ) {}

  /** Begins a command. Gives the function to call if that command turns out well. */
  begin() {
    this.edgeChance = this.random.pick([0, 0, 3, 30]);
    this.party = this.random.pick([PARTIES[0], ...PARTIES]);
    const made = (this.made = []);
    return () => {
      for (const [key, value] of made as [string, Json][]) {
        this.proven.set(key, [value, ...(this.proven.get(key) ?? []).slice(0, 5)]);
      }
    };
  }

  /** `label` is the name of the field that holds it. */
  make(type: Type, label = '', depth = 0): Json {
    if (depth > MAX_DEPTH) throw new Uninhabited();
    const key = `${type.kind === 'con' ? '' : label} ${formatType(type)}`;
    const proven = this.proven.get(key);
    if (proven && depth > 0 && this.random.chance(60)) return this.random.pick(proven);
    const value =
      type.kind === 'con' ? this.data(type, depth + 1) : this.builtin(type, label, depth + 1);
    if (!JSON.stringify(value).includes('"contractId"')) this.made.push([key, value]);
    return value;
  }

  private data({ ref, args }: Type & { kind: 'con' }, depth: number): Json {
    const dataType = lookup(this.world.packages, 'dataTypes', ref);
    const members = membersOf(dataType, args);
    if (dataType.shape.kind === 'enum') {
      return { enum: { constructor: this.random.pick(dataType.shape.constructors) } };
    }
    if (dataType.shape.kind === 'variant') {
      const { name, type } = this.random.pick(members);
      return { variant: { constructor: name, value: this.make(type, name, depth) } };
    }
    const fields = members.map(({ name, type }) => ({
      label: name,
      value: this.make(type, name, depth),
    }));
    return { record: { fields } };
  }

  private numeric(scale: number, edge: boolean) {
    const { random } = this;
    const places = (count: number) => `.${random.digits(Math.min(count, scale))}`;
    if (!edge)
      return random.pick([
        `0${places(1)}`,
        `0${places(3)}`,
        '1',
        `${random.digits(scale > 30 ? 1 : 3)}${places(10)}`,
      ]);
    const whole = random.pick([
      '0',
      '9'.repeat(38 - scale),
      random.digits(1 + random.below(38 - scale)),
    ]);
    return `${random.pick(['', '-'])}${whole}${places(random.pick([0, scale]))}`;
  }

  private builtin(type: Type, label: string, depth: number): Json {
    if (type.kind !== 'builtin') throw new Uninhabited();
    const { random, world } = this;
    const [first, second] = type.args;
    const edge = random.chance(this.edgeChance);
    const several = <T>(make: (index: number) => T, most = 3) =>
      Array.from(
        { length: depth > 8 ? 0 : Math.min(most, random.pick([0, 1, 1, 2, 3])) },
        (_, at) => make(at),
      );
    switch (type.name) {
      case 'UNIT':
        return { unit: {} };
      case 'BOOL':
        return { bool: random.chance(60) };
      case 'INT64': {
        const usual = label === 'microseconds' ? [HOUR / 6n, HOUR, DAY] : [0, 1, 1, 2, 3, 10, 100];
        return { int64: String(random.pick<bigint | number>(edge ? INT_EDGES : usual)) };
      }
      case 'NUMERIC':
        return { numeric: this.numeric(first.kind === 'nat' ? first.value : 10, edge) };
      case 'TEXT':
        return { text: random.pick(edge || random.chance(30) ? TEXTS : ['a']) };
      case 'PARTY':
        return { party: random.chance(50) ? this.party : random.pick(PARTIES) };
      case 'DATE':
        return { date: random.pick(edge ? [-719162, 0, 2932896] : [20_000, 20_605, 21_000]) };
      case 'TIMESTAMP': {
        const usual = [-30n * DAY, -HOUR, -1n, 0n, 1n, HOUR, 90n * DAY].map((by) => world.now + by);
        return {
          timestamp: String(
            random.pick(edge ? [-62135596800000000n, 0n, 253402300799999999n] : usual),
          ),
        };
      }
      case 'CONTRACT_ID': {
        const fitting = world.contractsOf(first.kind === 'con' ? first.ref : undefined);
        const contractId = random.pick(fitting.length > 0 && !edge ? fitting : world.contractsOf());
        if (!contractId) throw new Uninhabited();
        return { contractId };
      }
      case 'OPTIONAL':
        return {
          optional: depth > 8 || random.chance(40) ? {} : { value: this.make(first, label, depth) },
        };
      case 'LIST':
        return { list: { elements: several(() => this.make(first, label, depth)) } };
      case 'TEXTMAP': {
        const from = random.below(TEXTS.length - 2);
        return {
          textMap: {
            entries: several((at) => ({
              key: TEXTS[from + at],
              value: this.make(first, label, depth),
            })),
          },
        };
      }
      case 'GENMAP': {
        // Each ledger has contract ids of its own, and so its own order of them.
        const most = formatType(first).includes('ContractId') ? 1 : 3;
        const entry = () => ({
          key: this.make(first, label, depth),
          value: this.make(second, label, depth),
        });
        return { genMap: { entries: several(entry, most) } };
      }
      default:
        throw new Uninhabited();
    }
  }
}
