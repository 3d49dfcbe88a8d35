// Which packages a participant vouches for on a synchronizer, and which version commands use.
import { create, equals } from '@bufbuild/protobuf';
import { VettedPackages_VettedPackageSchema } from '#proto/protocol';
import type { Package } from '../../daml/lf/ast';
import { compareVersions } from '../../daml/lf/lookup';
import { checkVetting } from '../../daml/upgrades/check-vetting';
import { invalid, wrongState } from '../base/errors';
import type { Participant } from '../node/participant';
import type { PackageInfo, SynchronizerState } from '../state/model';
import * as validate from '../base/validate';
import { addToSynchronizer, issue } from './manager';
import { hostsOf, isVetted, vettingOf, type Vetting } from '../state/mappings';

export const plainVetting = (packageId: string): Vetting =>
  create(VettedPackages_VettedPackageSchema, { packageId });

/** The synchronizer named, or else the only one. */
export function synchronizerForVetting(
  node: Participant,
  id: string | undefined,
): SynchronizerState {
  if (id) validate.readable('synchronizer_id', validate.uidComplaint(id));
  const all = node.connections();
  const found = id ? node.connection(id) : all.length === 1 ? all[0] : undefined;
  if (found) return found;
  if (id) {
    throw wrongState(
      'PACKAGE_SERVICE_NOT_CONNECTED_TO_SYNCHRONIZER',
      `Cannot vet packages, because the participant is not connected to synchronizer ${id}.`,
    );
  }
  throw wrongState(
    'PACKAGE_SERVICE_CANNOT_AUTODETECT_SYNCHRONIZER',
    `Cannot determine the synchronizer to vet on: the participant is connected to ${all.length}. Name one in synchronizer_id.`,
  );
}

const describe = ({ id, name, version }: Package): string => `${id} (${name} v${version})`;

/** Refuses versions that do not fit those already vetted. `unstored` are those of a DAR being uploaded. */
export function checkVetted(
  node: Participant,
  synchronizer: SynchronizerState,
  after: Map<string, Vetting>,
  unstored: ReadonlyMap<string, Package> = new Map(),
): void {
  const before = vettingOf(synchronizer.topology, node.id);
  const infos = [...after.keys()].flatMap(
    (id) => unstored.get(id) ?? node.ledger.state.packages.get(id) ?? [],
  );
  const packages = { get: (id: string) => unstored.get(id) ?? node.packages.get(id) };
  const adding = infos.filter(({ id }) => !before.has(id));
  const rivals = infos.filter(
    ({ id, name }) => before.has(id) && adding.some((each) => each.name === name),
  );
  const [problem] = checkVetting(
    packages,
    adding.flatMap(({ id }) => packages.get(id) ?? []),
    rivals.map(({ id }) => id),
  );
  if (!problem) return;
  const [older, newer] = [problem.older, problem.newer].map(describe);
  const reasons = problem.problems.map(({ where, message }) => `${where}: ${message}`).join(' ');
  throw invalid(
    problem.code,
    problem.code === 'KNOWN_PACKAGE_VERSION'
      ? `Tried to vet two packages with the same name and version: ${newer} and ${older}.`
      : `Upgrade checks indicate that ${newer} cannot be an upgrade of ${older}. Reason: ${reasons}`,
  );
}

export function setVetting(
  node: Participant,
  synchronizer: SynchronizerState,
  packages: Map<string, Vetting>,
): void {
  const before = vettingOf(synchronizer.topology, node.id);
  const same = (a: Vetting, b?: Vetting): boolean =>
    !!b && equals(VettedPackages_VettedPackageSchema, a, b);
  const all = [...packages.values()];
  if (before.size === all.length && all.every((each) => same(each, before.get(each.packageId))))
    return;
  const value = { participantUid: node.id, packages: all };
  const key = node.ledger.keyOf(node.name);
  const signed = issue(synchronizer.topology, key, { case: 'vettedPackages', value });
  addToSynchronizer(node.ledger, synchronizer, [signed]);
}

/** The versions of a package that were uploaded to the participant, highest first. */
export const versionsOf = (node: Participant, name: string): PackageInfo[] =>
  node
    .packageInfos()
    .filter((info) => info.name === name)
    .sort((a, b) => compareVersions(b.version, a.version) || (a.id < b.id ? 1 : -1));

/** The hosts of these parties that have not vetted the package. */
export function hostsLacking(
  { topology }: SynchronizerState,
  parties: Iterable<string>,
  packageId: string,
  time: bigint,
): string[] {
  const hosts = new Set([...parties].flatMap((party) => hostsOf(topology, party)));
  return [...hosts].filter((host) => !isVetted(topology, host, packageId, time));
}
