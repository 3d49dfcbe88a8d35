// Puts Splice on a network, or finds it there.
import { PackageService, PackageStatus, StateService } from '#proto/ledger';
import { PackageManagementService, PartyManagementService } from '#proto/ledger-admin';
import type { Network } from '../../core/client';
import type { Dar } from '../../daml/dar/read-dar';
import { LedgerClient } from '../ledger/client';
import { create, type Packages } from '../ledger/commands';
import { Deployment, type Validator } from '../ledger/deployment';
import type { Role, Roles } from '../ledger/localnet';
import { AMULET_PRICE, amuletConfig, span, TICK } from './amulet-config';
import { ensureParty, ensureUser, installWallet, letActAs } from './users';

/** The workbench's own user, which should be able to act for the validators too. */
const WORKBENCH_USER = 'participant_admin';

/** Canton type-checks some sixty packages, which takes minutes on a busy machine. */
const UPLOAD_TIMEOUT_MS = 600_000;

async function upload({ participant, synchronizerId }: LedgerClient, dar: Dar): Promise<void> {
  const { packageStatus } = await participant.ledger
    .service(PackageService)
    .getPackageStatus({ packageId: dar.mainPackageId });
  if (packageStatus === PackageStatus.REGISTERED) return;
  await participant.ledger
    .service(PackageManagementService)
    .uploadDarFile({ darFile: dar.bytes, synchronizerId }, { timeoutMs: UPLOAD_TIMEOUT_MS });
}

async function validatorOn(ledger: LedgerClient, role: Role, dars: Dar[]): Promise<Validator> {
  const { participantId } = await ledger.participant.ledger
    .service(PartyManagementService)
    .getParticipantId({});
  for (const dar of dars) await upload(ledger, dar);
  const party = await ensureParty(ledger, participantId, role.partyHint);
  await ensureUser(ledger, role.operator, party, { isAdmin: true });
  await letActAs(ledger, WORKBENCH_USER, party);
  return { role, party, participantId, ledger };
}

/** One transaction, so that there are never rules without rounds. */
async function bootstrap(splice: Deployment, packages: Packages): Promise<void> {
  const { dso, sv } = splice;
  if ((await sv.ledger.list(dso, ['AmuletRules'])).length > 0) return;
  const initialValue = amuletConfig(sv.ledger.synchronizerId, packages);
  const configSchedule = { initialValue, futureValues: [] };
  await splice.submitAsDso(create('ExternalPartyAmuletRules', { dso }), {
    ...create('AmuletRules', { dso, configSchedule, isDevNet: true }),
    choice: 'AmuletRules_Bootstrap_Rounds',
    argument: { amuletPrice: AMULET_PRICE, round0Duration: span(TICK) },
  });
}

/** Asked for, because a restored snapshot may have brought another id. */
async function firstSynchronizerId(network: Network): Promise<string> {
  const { alias, id } = network.synchronizer();
  const { connectedSynchronizers } = await network
    .participant()
    .ledger.service(StateService)
    .getConnectedSynchronizers({});
  return (
    connectedSynchronizers.find((each) => each.synchronizerAlias === alias)?.synchronizerId ?? id
  );
}

export async function deploy(network: Network, roles: Roles, dars: Dar[]): Promise<Deployment> {
  const packages = new Map(dars.flatMap((dar) => [...dar.packages]));
  const synchronizerId = await firstSynchronizerId(network);
  const validators = await Promise.all(
    roles.validators.map((role) => {
      const participant = network.participant(role.participant);
      const ledger = new LedgerClient(participant, packages, role.operator, synchronizerId);
      return validatorOn(ledger, role, dars);
    }),
  );
  const sv = validators.at(-1)!;
  const dso = await ensureParty(sv.ledger, sv.participantId, roles.dsoHint);
  const splice = new Deployment(network, dso, validators);
  await Promise.all([
    bootstrap(splice, packages),
    letActAs(sv.ledger, sv.role.operator, dso),
    ...validators.map((each) => installWallet(each, dso, each.role.walletUser, each.party)),
  ]);
  return splice;
}
