// Packages lie in files named by their hash, and are read when a command first needs one.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { archiveOfPayload, decodePackage, type Archive } from '../../core/daml/lf/archive';
import type { Package } from '../../core/daml/lf/ast';
import { writeFileAtomically } from '../../core/files';

export class PackageFiles {
  private readonly loaded = new Map<string, Package>();

  constructor(private readonly folder: string) {}

  async add({ id, payload }: Archive): Promise<void> {
    if (!existsSync(this.pathOf(id))) await writeFileAtomically(this.pathOf(id), payload);
  }

  payload(id: string): Uint8Array {
    return readFileSync(this.pathOf(id));
  }

  load(id: string): Package {
    let found = this.loaded.get(id);
    if (!found) {
      const archive = archiveOfPayload(this.payload(id));
      if (archive.id !== id)
        throw new Error(`${this.pathOf(id)} is damaged. Delete it, and upload its DAR again.`);
      this.loaded.set(id, (found = decodePackage(archive)));
    }
    return found;
  }

  private pathOf(id: string): string {
    return join(this.folder, `${id}.lf`);
  }
}
