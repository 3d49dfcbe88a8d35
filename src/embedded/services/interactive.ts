import type { MessageInitShape } from '@bufbuild/protobuf';
import * as api from '#proto/interactive';
import { TransactionShape } from '#proto/ledger';
import { microsOf } from '../../core/base/time';
import { inTurns } from '../../core/base/turns';
import { execute } from '../commands/execute';
import { prepare } from '../commands/prepare';
import { notPrescribed, withInformees } from '../commands/routing';
import { missing, missingField, wrongState } from '../base/errors';
import { defaultFormat, transactionFilter, transactionOf } from '../events/updates';
import { implement, type Service } from '../api/service';
import type { Participant } from '../node/participant';
import type { PackageInfo } from '../state/model';
import { hostsLacking, versionsOf } from '../topology/vetting';
import * as validate from '../base/validate';

type Need = Pick<api.PackageVettingRequirement, 'packageName' | 'parties'>;
type Where = Pick<api.GetPreferredPackagesRequest, 'synchronizerId' | 'vettingValidAt'>;
type Preferred = Required<
  Pick<
    Extract<
      MessageInitShape<typeof api.GetPreferredPackagesResponseSchema>,
      { $typeName?: undefined }
    >,
    'packageReferences' | 'synchronizerId'
  >
>;

/** The highest versions that the hosts of each package's parties have vetted, on one synchronizer. */
export function preferred(
  node: Participant,
  needs: Need[],
  { synchronizerId, vettingValidAt }: Where,
  isAllowed: (candidate: PackageInfo) => boolean = () => true,
): Preferred | undefined {
  const time = vettingValidAt ? microsOf(vettingValidAt) : node.ledger.now();
  const named = synchronizerId
    ? node.connection(validate.synchronizerId(synchronizerId))
    : undefined;
  if (synchronizerId && !named)
    throw notPrescribed(synchronizerId, 'The participant is not connected to it.');
  for (const { packageName, parties } of needs) {
    if (versionsOf(node, validate.packageName(packageName)).length === 0) {
      throw missing(
        'PACKAGE_NAMES_NOT_FOUND',
        `The following package names do not match upgradable packages uploaded on this participant: [${packageName}].`,
      );
    }
    if (validate.parties(parties).length === 0) throw missingField('parties');
  }
  const informees = needs.flatMap(({ parties }) => parties);
  const candidates = named ? [named] : node.connections();
  for (const synchronizer of withInformees(node, candidates, informees, synchronizerId ?? '')) {
    const packageReferences = needs.flatMap(({ packageName, parties }) => {
      const best = versionsOf(node, packageName).find(
        (each) =>
          isAllowed(each) && hostsLacking(synchronizer, parties, each.id, time).length === 0,
      );
      return best ? [{ packageId: best.id, packageName, packageVersion: best.version }] : [];
    });
    if (packageReferences.length === needs.length)
      return { packageReferences, synchronizerId: synchronizer.id };
  }
  return undefined;
}

export const interactiveService = (node: Participant): Service =>
  implement(api.InteractiveSubmissionService, {
    prepareSubmission: (request, call) => prepare(node, request, call),

    executeSubmission: async (request, call) => (await execute(node, request, call, false)) ?? {},

    async executeSubmissionAndWait(request, call) {
      const { update, offset } = await execute(node, request, call, true);
      return { updateId: update!.id, completionOffset: offset };
    },

    async executeSubmissionAndWaitForTransaction(request, call) {
      const given = request.transactionFormat && transactionFilter(node, request.transactionFormat);
      const entry = await execute(node, request, call, true);
      const filter =
        given ??
        transactionFilter(node, defaultFormat(entry.completion!.actAs, TransactionShape.ACS_DELTA));
      return { transaction: await inTurns(transactionOf(filter, entry)) };
    },

    getPreferredPackageVersion(request) {
      const found = preferred(node, [request], request);
      const packagePreference = found && {
        packageReference: found.packageReferences[0],
        synchronizerId: found.synchronizerId,
      };
      return { packagePreference };
    },

    getPreferredPackages(request) {
      if (request.packageVettingRequirements.length === 0)
        throw missingField('package_vetting_requirements');
      const found = preferred(node, request.packageVettingRequirements, request);
      if (found) return found;
      throw wrongState(
        'NO_PREFERRED_PACKAGES_FOUND',
        'Could not compute a package preference for the provided requirements: no synchronizer has a version that all their hosts have vetted.',
      );
    },
  });
