import type {
  Conflict,
  DarContents,
  Difference,
  PackageContents,
  PackageListing,
  Upload,
  PackageName,
} from '../../src/workflows/packages';

/** Every participant and every synchronizer, unless one is named. */
export interface Place {
  participant?: string;
  synchronizer?: string;
}

export interface Refusal {
  conflict: Conflict;
  canBump: boolean;
}

export type Outcome<Result> = { done: Result } | Refusal;

export interface WorkspaceProjects {
  /** `dar` is absent until the project is built. */
  projects: { name: string; version: string; file: string; dar?: string }[];
  /** What is wrong with each file that is left out. */
  skipped: string[];
  cannotBuild?: string;
  uploadOnChange: boolean;
  trusted: boolean;
}

/** An uploaded package, and a participant that holds it. */
export interface Held {
  id: string;
  participant: string;
}

export interface DarsProtocol {
  requests: {
    /** These four give paths, by which the other requests name a DAR. */
    choose(): string[];
    keepDropped(file: { name: string; bytes: Uint8Array }): string;
    keepSample(): string;
    pathsOf(uris: string[]): string[];
    forget(path: string): void;
    inspect(path: string): DarContents;
    upload(request: Place & { path: string; vet: boolean; replace: boolean }): Outcome<Upload>;
    list(): PackageListing;
    contents(pkg: Held): PackageContents;
    setVetted(
      request: Place & { pkg: PackageName; vetted: boolean; force: boolean },
    ): Outcome<void>;
    /** With one path, against the nearest vetted version. */
    compareFiles(paths: string[]): Difference;
    compareUploaded(versions: [Held, Held]): Difference;
    workspace(): WorkspaceProjects;
  };
  events: { changed: void };
  input: { paths?: string[]; compare?: string[] };
}
