import { chmod, mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type * as z from 'zod/mini';
import { inputError, systemCode, WorkbenchError } from './errors';
import { readJsonInput, writeFileAtomically } from './files';
import { refuseNewerFormat } from './stored-format';

const SUFFIX = '.json';

/** JSON records, one a file, that only this user can read. Each states its format version. */
export class PrivateFolder<Item extends object> {
  constructor(
    readonly path: string,
    private readonly format: number,
    private readonly schema: z.ZodMiniType<Item>,
  ) {}

  async ids(): Promise<string[]> {
    const names = await readdir(this.path).catch((error: unknown) => {
      if (systemCode(error) === 'ENOENT') return [];
      throw error;
    });
    return names
      .filter((name) => /^[0-9a-f]+\.json$/.test(name))
      .map((name) => name.slice(0, -SUFFIX.length));
  }

  /** Every record that can be read. One damaged file must not lock the user out of the rest. */
  async readAll(onUnreadable?: (error: WorkbenchError) => void): Promise<Item[]> {
    const items: Item[] = [];
    for (const id of await this.ids()) {
      try {
        const item = await this.read(id);
        if (item) items.push(item);
      } catch (error) {
        if (!(error instanceof WorkbenchError)) throw error;
        onUnreadable?.(error);
      }
    }
    return items;
  }

  async read(id: string): Promise<Item | undefined> {
    if (!/^[0-9a-f]{1,100}$/.test(id)) return undefined;
    const file = this.fileOf(id);
    let json: unknown;
    try {
      json = await readJsonInput(file);
    } catch (error) {
      if (systemCode((error as Error).cause) === 'ENOENT') return undefined;
      throw error;
    }
    refuseNewerFormat(json, this.format, file);
    const format = (json as { format?: unknown } | null)?.format;
    const parsed = this.schema.safeParse(json);
    if (format === this.format && parsed.success) return parsed.data;
    throw inputError(`${file} is damaged.`, 'Restore it from a backup, or move it away.');
  }

  async write(id: string, item: Item): Promise<void> {
    await mkdir(this.path, { recursive: true });
    // Windows ignores modes; there the user's data folder is private already.
    await chmod(this.path, 0o700);
    const text = `${JSON.stringify({ format: this.format, ...item }, null, 2)}\n`;
    await writeFileAtomically(this.fileOf(id), text, 0o600);
  }

  remove(id: string): Promise<void> {
    return rm(this.fileOf(id), { force: true });
  }

  private fileOf(id: string): string {
    return join(this.path, `${id}${SUFFIX}`);
  }
}
