import { create, type MessageInitShape } from '@bufbuild/protobuf';
import * as admin from '#proto/admin-participant';
import * as api from '#proto/ledger';
import * as management from '#proto/ledger-admin';
import { VettedPackages_VettedPackageSchema } from '#proto/protocol';
import { toTimestamp } from '../../core/base/time';
import { badField, missing, unreadable, wrongState } from '../base/errors';
import { implement, type Service } from '../api/service';
import {
  checkDar,
  darOf,
  readUpload,
  storeDar,
  unvetDar,
  vetDar,
  vetUploaded,
} from '../operations/dars';
import type { Participant } from '../node/participant';
import type { DarInfo, PackageInfo, SynchronizerState } from '../state/model';
import { keyFor, vettingOf, type Vetting } from '../state/mappings';
import { checkVetted, setVetting, synchronizerForVetting } from '../topology/vetting';
import * as validate from '../base/validate';

export const MAX_VETTED_PAGE = 100;

type Vetted = Omit<api.VettedPackages, '$typeName' | 'packages'> & {
  packages: Omit<api.VettedPackage, '$typeName'>[];
};

const serialOf = ({ topology }: SynchronizerState, participantId: string): number =>
  topology.heads.get(keyFor('vettedPackages', participantId))?.transaction.serial ?? 0;

function vettedOf(
  node: Participant,
  synchronizer: SynchronizerState,
  participantId: string,
  vetted = vettingOf(synchronizer.topology, participantId),
): Vetted {
  const packages = [...vetted.values()].map(
    ({ packageId, validFromInclusive, validUntilExclusive }) => {
      const info = node.state.packages.has(packageId)
        ? node.ledger.state.packages.get(packageId)
        : undefined;
      const names = { packageName: info?.name ?? '', packageVersion: info?.version ?? '' };
      return { packageId, validFromInclusive, validUntilExclusive, ...names };
    },
  );
  return {
    packages,
    participantId,
    synchronizerId: synchronizer.id,
    topologySerial: serialOf(synchronizer, participantId),
  };
}

function listVetted(node: Participant, request: api.ListVettedPackagesRequest): Vetted[] {
  const { packageIds = [], packageNamePrefixes: prefixes = [] } =
    request.packageMetadataFilter ?? {};
  const { participantIds = [], synchronizerIds = [] } = request.topologyStateFilter ?? {};
  for (const id of packageIds) validate.readable('package_ids', validate.packageIdComplaint(id));
  for (const id of [...participantIds, ...synchronizerIds]) {
    validate.readable('topology_state_filter', validate.uidComplaint(id));
  }
  const allows = (list: string[], id: string): boolean => list.length === 0 || list.includes(id);
  const wanted = ({ packageId, packageName }: Vetted['packages'][number]): boolean =>
    packageIds.length + prefixes.length === 0 ||
    packageIds.includes(packageId) ||
    prefixes.some((prefix) => packageName !== '' && packageName.startsWith(prefix));
  const participants = [...node.ledger.state.participants.values()].filter(({ id }) =>
    allows(participantIds, id),
  );
  return node
    .connections()
    .filter(({ id }) => allows(synchronizerIds, id))
    .flatMap((synchronizer) => participants.map(({ id }) => vettedOf(node, synchronizer, id)))
    .map((vetted) => ({ ...vetted, packages: vetted.packages.filter(wanted) }))
    .filter(({ packages }) => packages.length > 0);
}

function resolve(
  node: Participant,
  ref: management.VettedPackagesRef,
  vetting: boolean,
): PackageInfo[] {
  const { packageId, packageName, packageVersion } = ref;
  if (!packageId && !packageName) throw unreadable('Either package_id or package_name must be set');
  if (packageId) validate.readable('package_id', validate.packageIdComplaint(packageId));
  const found = node
    .packageInfos()
    .filter(
      ({ id, name, version }) =>
        (packageId || id) === id &&
        (packageName || name) === name &&
        (packageVersion || version) === version,
    );
  const described = [packageId, packageName, packageVersion].filter(Boolean).join(' ');
  if (found.length === 0) {
    throw missing(
      'UNRESOLVED_VETTING_REFERENCE',
      `The vetted package reference ${described} does not match any package in the package store.`,
    );
  }
  if (vetting && found.length > 1) {
    throw wrongState(
      'AMBIGUOUS_VETTING_REFERENCE',
      `The vetted package reference ${described} matches more than one package.`,
    );
  }
  return found;
}

function changed(
  node: Participant,
  before: Map<string, Vetting>,
  changes: management.VettedPackagesChange[],
): Map<string, Vetting> {
  const after = new Map(before);
  for (const { operation } of changes) {
    if (!operation.case) throw unreadable('FieldNotSet(operation)');
    for (const { id } of operation.value.packages.flatMap((ref) =>
      resolve(node, ref, operation.case === 'vet'),
    )) {
      if (operation.case === 'unvet') {
        after.delete(id);
        continue;
      }
      const {
        newValidFromInclusive: validFromInclusive,
        newValidUntilExclusive: validUntilExclusive,
      } = operation.value;
      after.set(
        id,
        create(VettedPackages_VettedPackageSchema, {
          packageId: id,
          validFromInclusive,
          validUntilExclusive,
        }),
      );
    }
  }
  return after;
}

function updateVetted(
  node: Participant,
  request: management.UpdateVettedPackagesRequest,
): MessageInitShape<typeof management.UpdateVettedPackagesResponseSchema> {
  const synchronizer = synchronizerForVetting(node, request.synchronizerId);
  const past = vettedOf(node, synchronizer, node.id);
  const after = changed(node, vettingOf(synchronizer.topology, node.id), request.changes);
  const expected = request.expectedTopologySerial?.serial;
  if (expected?.case && (expected.case === 'prior' ? expected.value : 0) !== past.topologySerial) {
    throw wrongState(
      'TOPOLOGY_SERIAL_MISMATCH',
      `The expected serial is not the actual one, ${past.topologySerial}.`,
    );
  }
  const { ALLOW_VET_INCOMPATIBLE_UPGRADES: forced } = management.UpdateVettedPackagesForceFlag;
  if (!request.updateVettedPackagesForceFlags.includes(forced))
    checkVetted(node, synchronizer, after);
  if (!request.dryRun) setVetting(node, synchronizer, after);
  return {
    pastVettedPackages: past,
    newVettedPackages: vettedOf(node, synchronizer, node.id, after),
  };
}

export const packageServices = (node: Participant): Service[] => [
  implement(api.PackageService, {
    listPackages: () => ({ packageIds: [...node.state.packages.keys()] }),

    getPackage({ packageId }) {
      if (!node.state.packages.has(validate.packageId(packageId))) {
        throw missing('PACKAGE_NOT_FOUND', 'Could not find package.', {
          resources: [['PACKAGE', packageId]],
        });
      }
      return { archivePayload: node.ledger.packageFiles.payload(packageId), hash: packageId };
    },

    getPackageStatus: ({ packageId }) => ({
      packageStatus: node.state.packages.has(validate.packageId(packageId))
        ? api.PackageStatus.REGISTERED
        : api.PackageStatus.UNSPECIFIED,
    }),

    listVettedPackages(request) {
      const keyOf = ({ synchronizerId, participantId }: Vetted): string =>
        `${synchronizerId} ${participantId}`;
      const { items } = validate.pageOf(
        listVetted(node, request),
        keyOf,
        request,
        MAX_VETTED_PAGE,
        unreadable,
      );
      // In Canton only an empty page has no token.
      const last = items.at(-1);
      return { vettedPackages: items, nextPageToken: last && validate.pageTokenOf(keyOf(last)) };
    },
  }),

  implement(management.PackageManagementService, {
    listKnownPackages: () => ({
      packageDetails: node.packageInfos().map(({ id, name, version, size }) => ({
        packageId: id,
        packageSize: BigInt(size),
        knownSince: toTimestamp(node.state.packages.get(id)!),
        name,
        version,
      })),
    }),

    async uploadDarFile({ darFile, vettingChange, synchronizerId }, call) {
      const vets =
        vettingChange !== management.UploadDarFileRequest_VettingChange.DONT_VET_ANY_PACKAGES;
      const synchronizer = vets ? synchronizerForVetting(node, synchronizerId) : undefined;
      const dar = await readUpload(darFile, call);
      await storeDar(node, dar, 'uploaded-via-ledger-api');
      if (synchronizer) await vetUploaded(node, dar.mainPackageId, synchronizer.id);
      return {};
    },

    async validateDarFile({ darFile, synchronizerId }, call) {
      const { id } = synchronizerForVetting(node, synchronizerId);
      checkDar(node, await readUpload(darFile, call), synchronizerForVetting(node, id));
      return {};
    },

    updateVettedPackages: (request) => updateVetted(node, request),
  }),
];

function toVet(mainPackageId: string): string {
  const complaint = validate.packageIdComplaint(mainPackageId);
  if (!complaint) return mainPackageId;
  throw badField(`main_package_id cannot be read: ${complaint}`);
}

export function darService(node: Participant): Service {
  const infoOf = (id: string): PackageInfo => node.ledger.state.packages.get(id)!;
  const describe = ({
    mainPackageId: main,
    description,
  }: DarInfo): Omit<admin.DarDescription, '$typeName'> => {
    const { name, version } = infoOf(main);
    return { main, name, version, description };
  };
  const describePackage = ({
    id,
    name,
    version,
    size,
  }: PackageInfo): Omit<admin.PackageDescription, '$typeName'> => ({
    packageId: id,
    name,
    version,
    size,
    uploadedAt: toTimestamp(node.state.packages.get(id)!),
  });

  return implement(admin.PackageService, {
    // As in Canton, the limit counts packages before the filter.
    listPackages: ({ limit, filterName }) => ({
      packageDescriptions: node
        .packageInfos()
        .slice(0, limit > 0 ? limit : undefined)
        .filter(({ name }) => name.startsWith(filterName))
        .map(describePackage),
    }),

    async uploadDar({ dars, vetAllPackages, synchronizerId }, call) {
      if (vetAllPackages) synchronizerForVetting(node, synchronizerId);
      const darIds: string[] = [];
      for (const { bytes, description = '', expectedMainPackageId: expected } of dars) {
        const dar = await readUpload(bytes, call);
        if (expected && expected !== dar.mainPackageId) {
          throw wrongState(
            'MAIN_PACKAGE_IN_DAR_DOES_NOT_MATCH_EXPECTED',
            `The main package of the DAR is ${dar.mainPackageId}, not ${expected}.`,
          );
        }
        await storeDar(node, dar, description);
        if (vetAllPackages) await vetUploaded(node, dar.mainPackageId, synchronizerId);
        darIds.push(dar.mainPackageId);
      }
      return { darIds };
    },

    listDars: ({ limit, filterName }) => ({
      dars: [...node.state.dars.values()]
        .map(describe)
        .filter(({ name }) => name.startsWith(filterName))
        .slice(0, limit > 0 ? limit : undefined),
    }),

    getDar({ mainPackageId }) {
      validate.readable('main_package_id', validate.packageIdComplaint(mainPackageId));
      const data = describe(darOf(node, mainPackageId));
      return { data, payload: node.ledger.packageFiles.dar(mainPackageId) };
    },

    getDarContents({ mainPackageId }) {
      validate.readable('main_package_id', validate.packageIdComplaint(mainPackageId));
      const dar = darOf(node, mainPackageId);
      return {
        description: describe(dar),
        packages: dar.packageIds.map(infoOf).map(describePackage),
      };
    },

    vetDar({ mainPackageId, synchronizerId }) {
      const synchronizer = synchronizerForVetting(node, synchronizerId);
      vetDar(node, toVet(mainPackageId), synchronizer);
      return {};
    },

    unvetDar({ mainPackageId, synchronizerId }) {
      const synchronizer = synchronizerForVetting(node, synchronizerId);
      unvetDar(node, toVet(mainPackageId), synchronizer);
      return {};
    },
  });
}
