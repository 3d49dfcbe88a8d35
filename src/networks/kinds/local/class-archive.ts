import { createHash } from 'node:crypto';
import { copyFile, mkdir, open, readdir, rm, stat } from 'node:fs/promises';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { asJavaOptions, dumpOptions } from '../canton/jvm';
import type { NetworkInstance } from '../common/kind';
import { spawnDetached, type OwnProcess } from '../../host/processes';
import { unlessMissing } from '../../records/store';
import type { Installation, Java } from './installation';

const ARCHIVE_MAGIC = 0xf00baba2;

const digest = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);

/** The class-data archive of one Canton on one Java. Every network that runs them shares it. */
export class ClassArchive {
  private constructor(
    private readonly instance: NetworkInstance<object>,
    private readonly canton: Installation,
    private readonly folder: string,
    readonly path: string,
  ) {}

  static async of(
    instance: NetworkInstance<object>,
    canton: Installation,
    java: Java,
  ): Promise<ClassArchive> {
    const { home, cache = join(home, 'cache') } = instance.host;
    const folder = join(cache, 'classes', digest(canton.home));
    const { mtimeMs, size } = await stat(canton.jar ?? canton.command[0]);
    const name = `${digest(java.identity, mtimeMs, size)}.jsa`;
    return new ClassArchive(instance, canton, folder, join(folder, name));
  }

  /** Where a start without an archive lists the classes that it loads. */
  get list(): string {
    return join(this.instance.folder, 'classes.list');
  }

  /** Java writes the header last. */
  async isComplete(): Promise<boolean> {
    const file = await open(this.path).catch(unlessMissing);
    if (!file) return false;
    try {
      const { buffer } = await file.read(Buffer.alloc(4), 0, 4, 0);
      return buffer.readUInt32LE() === ARCHIVE_MAGIC;
    } finally {
      await file.close();
    }
  }

  /** Makes it in the background, in place of those of an earlier Canton or Java. */
  async startDump(): Promise<OwnProcess> {
    await mkdir(this.folder, { recursive: true });
    for (const name of await readdir(this.folder)) {
      // Windows refuses while a running network maps it.
      await rm(join(this.folder, name), { force: true }).catch(() => {});
    }
    const frozenList = join(this.instance.folder, 'classes.dumped');
    await copyFile(this.list, frozenList);
    const [program, ...args] = this.canton.command;
    const { pid } = await spawnDetached(program, [...args, frozenList], {
      outputFile: join(this.folder, 'dump.log'),
      cwd: this.folder,
      env: {
        ...this.instance.host.env,
        JDK_JAVA_OPTIONS: asJavaOptions(dumpOptions(frozenList, this.path)),
      },
    });
    setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
    return { pid, marker: frozenList };
  }
}
