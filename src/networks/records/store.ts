// The state folder: networks/NAME/{network.json, data/, snapshots/} and locks/NAME.lock.
import { readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod/mini';
import type { NetworkEndpoints } from '../../core/canton/endpoints';
import {
  describeError,
  isDiskFull,
  systemCode,
  type ErrorDescription,
} from '../../core/base/errors';
import { writeFileAtomically } from '../../core/base/files';
import { refuseNewerFormat } from '../../core/base/stored-format';
import { decodeText } from '../../core/base/decode-text';
import { parseJson } from '../../core/base/json';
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
  /** `up` made it, and every start has failed. The file calls this `falseStart`. */
  neverRan?: true;
  endpoints?: NetworkEndpoints;
  startedAt?: string;
  /** When its data was last reset, restored or lost. Ids and offsets from before mean nothing now. */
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

/** A second copy, by which what runs can still be found and stopped when the record is damaged. */
const spareOf = (path: string): string => `${path}.spare`;

/** A full disk has no room for a draft, but a file can be written over if it does not grow. */
async function overwrite(path: string, text: string): Promise<boolean> {
  try {
    const padded = Buffer.alloc((await stat(path)).size, ' ');
    if (padded.write(text) < Buffer.byteLength(text)) return false;
    await writeFile(path, padded, { flag: 'r+' });
    return true;
  } catch {
    return false;
  }
}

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

  read(name: string): Promise<NetworkRecord | undefined> {
    return this.readFrom(this.file(name), name);
  }

  readSpare(name: string): Promise<NetworkRecord | undefined> {
    return this.readFrom(spareOf(this.file(name)), name).catch(() => undefined);
  }

  /** If the record is damaged or missing, its spare takes its place. Gives a warning if so. */
  async mend(name: string): Promise<string[]> {
    const path = this.file(name);
    const isWhole = await this.read(name).then(Boolean, (error: unknown) => {
      if (describeError(error).code === 'NEWER_FORMAT') throw error;
    });
    if (isWhole || !(await this.readSpare(name))) return [];
    await rename(path, `${path}.damaged`).catch(unlessMissing);
    await rename(spareOf(path), path);
    return isWhole === false
      ? [`${path} was missing, and its last copy has been put back.`]
      : [
          `${path} could not be read. It is now ${path}.damaged, and its last copy has been put back.`,
        ];
  }

  async write({ spec, neverRan, ...rest }: NetworkRecord): Promise<void> {
    const json = { format: FORMAT, settings: settingsOf(spec), ...rest, falseStart: neverRan };
    const path = this.file(spec.name);
    for (const file of [path, spareOf(path)]) {
      await writeFileAtomically(file, `${JSON.stringify(json, null, 2)}\n`).catch(
        async (error: unknown) => {
          const written = isDiskFull(error) && (await overwrite(file, JSON.stringify(json)));
          if (!written && file === path) throw error;
        },
      );
    }
  }

  private async readFrom(path: string, name: string): Promise<NetworkRecord | undefined> {
    const bytes = await readFile(path).catch(unlessMissing);
    if (!bytes) return undefined;
    const json = parseJson(decodeText(bytes, path), path);
    refuseNewerFormat(json, FORMAT, path);
    const wayOut = `Repair it, or run \`down ${name}\`, which puts back its last copy if there is one. \`network remove ${name}\` deletes the network.`;
    const {
      format: _format,
      settings,
      falseStart,
      ...rest
    } = validated(recordSchema, json, path, wayOut);
    return { ...rest, ...(falseStart && { neverRan: true }), spec: toSpec(name, settings) };
  }

  private file(name: string): string {
    return join(this.folder(name), 'network.json');
  }
}
