// Packages and DARs lie in files named by their hash, and are read when they are first needed.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Dar } from '../../core/daml/dar/read-dar';
import { archiveOfPayload, decodePackage } from '../../core/daml/lf/archive';
import type { Package } from '../../core/daml/lf/ast';
import { writeFileAtomically } from '../../core/files';

export class PackageFiles {
  private readonly loaded = new Map<string, Package>();

  constructor(private readonly folder: string) {}

  async add({ mainPackageId, bytes, archives }: Dar): Promise<void> {
    const files = [...archives.values()].map(({ id, payload }) => [`${id}.lf`, payload] as const);
    await Promise.all(
      [[`${mainPackageId}.dar`, bytes] as const, ...files]
        .filter(([name]) => !existsSync(join(this.folder, name)))
        .map(([name, content]) => writeFileAtomically(join(this.folder, name), content)),
    );
  }

  dar(mainPackageId: string): Uint8Array {
    return readFileSync(join(this.folder, `${mainPackageId}.dar`));
  }

  payload(id: string): Uint8Array {
    return readFileSync(join(this.folder, `${id}.lf`));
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
}
