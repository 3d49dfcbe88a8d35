// Packages and DARs lie in files named by their hash, and are read when they are first needed.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Dar } from '../../daml/dar/read-dar';
import { archiveOfPayload, decodePackage } from '../../daml/lf/archive';
import type { Package } from '../../daml/lf/ast';
import { writeFileAtomically } from '../../core/base/files';
import { storageFailure } from './journal';

export class PackageFiles {
  private readonly loaded = new Map<string, Package>();

  /** The files of a ledger that has no folder. */
  private readonly inMemory = new Map<string, Uint8Array>();

  constructor(private readonly folder?: string) {}

  async add({ mainPackageId, bytes, archives }: Dar): Promise<void> {
    const files = [...archives.values()].map(({ id, payload }) => [`${id}.lf`, payload] as const);
    await Promise.all(
      [[`${mainPackageId}.dar`, bytes] as const, ...files].map(([name, content]) =>
        this.write(name, content),
      ),
    );
  }

  dar(mainPackageId: string): Uint8Array {
    return this.read(`${mainPackageId}.dar`);
  }

  payload(id: string): Uint8Array {
    return this.read(`${id}.lf`);
  }

  load(id: string): Package {
    let found = this.loaded.get(id);
    if (!found) {
      const archive = archiveOfPayload(this.payload(id));
      if (archive.id !== id) {
        throw new Error(
          `${id}.lf in ${this.folder} is damaged. Delete it, and upload its DAR again.`,
        );
      }
      this.loaded.set(id, (found = decodePackage(archive)));
    }
    return found;
  }

  private read(name: string): Uint8Array {
    return this.folder ? readFileSync(join(this.folder, name)) : this.inMemory.get(name)!;
  }

  private async write(name: string, content: Uint8Array): Promise<void> {
    if (!this.folder) return void this.inMemory.set(name, content);
    const path = join(this.folder, name);
    if (existsSync(path)) return;
    await writeFileAtomically(path, content).catch((error: unknown) => {
      throw storageFailure(path, error);
    });
  }
}
