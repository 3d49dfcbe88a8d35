import { readDar, type Dar, type DarFile } from '../dar/read-dar';
import { writeDar } from '../dar/write-dar';
import { headerOf, type Archive } from '../lf/archive';
import type { LfVersion } from '../lf/ast';
import { once } from '../lf/interned';
import { TUPLES_PACKAGE_ID } from '../lf/types';
import { encodePackage, SELF } from './encode-package';
import { ModuleBuilder, type Owner } from './module-builder';

export interface PackageSpec {
  name: string;
  version?: string;
  /** 2.1 unless said; keys need 2.3. */
  lfVersion?: LfVersion;
  /** They go into the DAR. Handles from another builder are good once that one is built. */
  dependencies?: (DarFile | Archive)[];
}

/** The small packages of the standard library that never change, and so are not imported. */
const isStable = (archive: Archive): boolean =>
  /^(daml|ghc)-(prim|stdlib)-[A-Z]/.test(headerOf(archive).name);

/** Assembles a Daml-LF package without a compiler. */
export class PackageBuilder {
  private readonly modules: ModuleBuilder[] = [];
  private id = SELF;
  private readonly owner: Owner = {
    id: () => this.id,
    // The standard library is not at hand, so each package has its own argument of `Archive`.
    archiveArgument: once(() => this.module('DA.Internal.Template').record('Archive', {})),
  };

  constructor(private readonly spec: PackageSpec) {}

  /** The source goes into the DAR, and gives definitions their positions. */
  module(name: string, source?: string): ModuleBuilder {
    const module = new ModuleBuilder(this.owner, name, source);
    this.modules.push(module);
    return module;
  }

  /** The DAR, whose file is `bytes`. The same definitions always give the same package id. */
  readonly build = once((): Dar => {
    const { name, version = '1.0.0', lfVersion = '2.1', dependencies = [] } = this.spec;
    const others = dependencies.flatMap((each) =>
      'archives' in each ? [...each.archives.values()] : each,
    );
    const main = encodePackage({
      name,
      version,
      lfVersion,
      modules: this.modules.map((module) => module.finish()),
      stablePackageIds: [TUPLES_PACKAGE_ID, ...others.filter(isStable).map(({ id }) => id)],
    });
    this.id = main.id;
    const sources = this.modules.flatMap(({ name: moduleName, source }) =>
      source === undefined ? [] : [[`${moduleName.replaceAll('.', '/')}.daml`, source] as const],
    );
    return readDar(writeDar(main, others, new Map(sources)));
  });
}
