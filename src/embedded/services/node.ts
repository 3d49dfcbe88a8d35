// What each node says about itself.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type { StatusSchema } from '#proto/admin-health';
import { Health, HealthCheckResponse_ServingStatus } from '#proto/health';
import { VersionService } from '#proto/ledger';
import { TimeService } from '#proto/time';
import { IdentityInitializationService } from '#proto/topology-admin';
import { formatInstant, microsOf, nowMicros, toDuration, toTimestamp } from '../../core/base/time';
import { invalidArgument } from '../base/errors';
import { CHECKPOINT_DELAY_MS } from '../events/follow';
import { implement, type Service } from '../api/service';
import { API_VERSION, type Ledger } from '../node/ledger';
import * as validate from '../base/validate';
import { MAX_VETTED_PAGE } from './packages';
import { MAX_PARTIES_PAGE } from './parties';
import { MAX_RIGHTS, MAX_USERS_PAGE } from './users';

/** The last instant that Daml can hold. */
const END_OF_TIME = 253_402_300_799_999_999n;

export const healthService = implement(Health, {
  check: () => ({ status: HealthCheckResponse_ServingStatus.SERVING }),
});

export const identityService = (id: () => string): Service =>
  implement(IdentityInitializationService, {
    getId: () => ({ initialized: true, uniqueIdentifier: id() }),
  });

export function commonStatus(
  ledger: Ledger,
  uid: string,
  ports: Record<string, number>,
): MessageInitShape<typeof StatusSchema> {
  const uptime = toDuration(nowMicros() - ledger.startedAt);
  return { uid, uptime, ports, active: true, topologyQueues: {}, version: API_VERSION };
}

export const versionService = (ledger: Ledger): Service =>
  implement(VersionService, {
    getLedgerApiVersion: () => ({
      version: API_VERSION,
      features: {
        experimental: {
          staticTime: { supported: ledger.state.clock.standsStill },
          commandInspectionService: { supported: true },
        },
        userManagement: {
          supported: true,
          maxRightsPerUser: MAX_RIGHTS,
          maxUsersPageSize: MAX_USERS_PAGE,
        },
        partyManagement: { maxPartiesPageSize: MAX_PARTIES_PAGE },
        offsetCheckpoint: {
          maxOffsetCheckpointEmissionDelay: toDuration(BigInt(CHECKPOINT_DELAY_MS) * 2000n),
        },
        packageFeature: { maxVettedPackagesPageSize: MAX_VETTED_PAGE },
      },
    }),
  });

export const timeService = (ledger: Ledger): Service =>
  implement(TimeService, {
    getTime: () => ({ currentTime: toTimestamp(ledger.now()) }),

    setTime(request) {
      const expected = microsOf(validate.required(request.currentTime, 'current_time'));
      const wanted = microsOf(validate.required(request.newTime, 'new_time'));
      const now = ledger.now();
      // A running clock has moved on since the client read it.
      if (ledger.state.clock.standsStill && expected !== now) {
        throw invalidArgument(
          `current_time mismatch. Provided: ${formatInstant(expected)}. Actual: ${formatInstant(now)}`,
        );
      }
      if (wanted < expected)
        throw invalidArgument(`The clock is at ${formatInstant(now)}, and cannot go back.`);
      if (wanted > END_OF_TIME) throw invalidArgument('The clock cannot pass the year 9999.');
      if (wanted > now) ledger.setClock(wanted);
      return {};
    },
  });
