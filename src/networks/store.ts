// The state folder: networks/NAME/{network.json, data/, snapshots/} and locks/NAME.lock.
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import type { NetworkEndpoints } from '../core/client';
import { systemCode, type ErrorDescription } from '../core/errors';
import { writeFileAtomically } from '../core/files';
import { refuseNewerFormat } from '../core/stored-format';
import { decodeText, parseJson } from '../core/text';
import { checkName, NAME_PATTERN } from './names';
import { settingsOf, settingsSchema, toSpec, type NetworkSpec } from './spec';
import { validated } from './validate';

const FORMAT = 1;
const PHASES = ['stopped', 'starting', 'running', 'stopping', 'failed'] as const;

/** What was last done to a network. What is true now takes a probe. */
export interface NetworkRecord {
  spec: NetworkSpec;
  phase: (typeof PHASES)[number];
  /** The process that is starting or stopping it. */
  actor?: number;
  hasData: boolean;
  /** `up` made it, and it has never run. */
  falseStart?: true;
  endpoints?: NetworkEndpoints;
  startedAt?: string;
  /** When its data was last reset or restored. Ids and offsets from before mean nothing now. */
  dataReplacedAt?: string;
  failure?: ErrorDescription;
  warnings: string[];
  notes: Record<string, unknown>;
}

const recordSchema = z.object({
  format: z.literal(FORMAT),
  settings: settingsSchema,
  phase: z.enum(PHASES),
  actor: z.optional(z.int().check(z.positive())),
  hasData: z.boolean(),
  falseStart: z.optional(z.literal(true)),
  endpoints: z.optional(
    z.looseObject({
      name: z.string(),
      participants: z.array(z.looseObject({ name: z.string(), ledgerApi: z.string() })),
      synchronizers: z.array(z.looseObject({ alias: z.string(), id: z.string() })),
    }),
  ),
  startedAt: z.optional(z.string()),
  dataReplacedAt: z.optional(z.string()),
  failure: z.optional(z.looseObject({ message: z.string() })),
  warnings: z.array(z.string()),
  notes: z.record(z.string(), z.unknown()),
});

/** For `.catch`: a missing file is no error. */
export function unlessMissing(error: unknown): undefined {
  if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return undefined;
  throw error;
}

/** Windows keeps a file busy for a moment after its process has ended. */
export const removeFolder = (path: string): Promise<void> =>
  rm(path, { recursive: true, force: true, maxRetries: 10 });

export class NetworkStore {
  readonly root: string;

  constructor(home: string) {
    this.root = join(home, 'networks');
  }

  folder(name: string): string {
    return join(this.root, checkName(name, 'network'));
  }

  async names(): Promise<string[]> {
    const entries = (await readdir(this.root).catch(unlessMissing)) ?? [];
    return entries.filter((name) => NAME_PATTERN.test(name)).sort();
  }

  async read(name: string): Promise<NetworkRecord | undefined> {
    const path = this.file(name);
    const bytes = await readFile(path).catch(unlessMissing);
    if (!bytes) return undefined;
    const json = parseJson(decodeText(bytes, path), path);
    refuseNewerFormat(json, FORMAT, path);
    const wayOut = `Repair it, or run \`network remove ${name}\`.`;
    const { format: _format, settings, ...rest } = validated(recordSchema, json, path, wayOut);
    return { ...rest, spec: toSpec(name, settings) };
  }

  write({ spec, ...rest }: NetworkRecord): Promise<void> {
    const json = { format: FORMAT, settings: settingsOf(spec), ...rest };
    return writeFileAtomically(this.file(spec.name), `${JSON.stringify(json, null, 2)}\n`);
  }

  private file(name: string): string {
    return join(this.folder(name), 'network.json');
  }
}
