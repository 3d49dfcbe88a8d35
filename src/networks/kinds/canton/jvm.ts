// A development network starts often and seldom runs hot, so the JVM is tuned for its start.
import type { NetworkSpec } from '../../records/spec';

export const heapMb = (spec: NetworkSpec): number =>
  spec.memoryMb ?? 1024 + 512 * spec.participants + 256 * spec.synchronizers;

/** The heap, and what the JVM needs beside it. */
export const neededMemoryMb = (spec: NetworkSpec): number => Math.round(heapMb(spec) * 0.6) + 600;

const QUICK_START = [
  '-XX:TieredStopAtLevel=1',
  '-XX:+UseSerialGC',
  '-XX:ReservedCodeCacheSize=240m',
  // Otherwise each growth of the class space costs a full collection.
  '-XX:MetaspaceSize=512m',
];

/** The classes of a first start are listed, then archived; later starts map the archive. */
export type ClassData = { archive: string } | { list: string };

export function jvmOptions(spec: NetworkSpec, classes?: ClassData): string[] {
  const heap = heapMb(spec);
  const sharing = !classes
    ? []
    : 'archive' in classes
      ? [`-XX:SharedArchiveFile=${classes.archive}`, '-Xshare:auto']
      : [`-XX:DumpLoadedClassList=${classes.list}`];
  return [...QUICK_START, `-Xms${Math.min(512, heap)}m`, `-Xmx${heap}m`, ...sharing];
}

export const dumpOptions = (list: string, archive: string): string[] => [
  '-Xshare:dump',
  '-XX:+UseSerialGC',
  `-XX:SharedClassListFile=${list}`,
  `-XX:SharedArchiveFile=${archive}`,
];

/** For JDK_JAVA_OPTIONS, which `java` reads itself: no launcher script gets to expand it. */
export const asJavaOptions = (options: string[]): string =>
  options
    .map((option) =>
      option
        .split('"')
        .map((part) => `"${part}"`)
        .join(`'"'`),
    )
    .join(' ');

export const daemonArguments = (configFile: string): string[] => [
  'daemon',
  '--no-tty',
  '--config',
  configFile,
  '--log-encoder=json',
  '--log-level-canton=INFO',
];
